// For Vite and Rollup. The first hook only notes a module's text, and the last one writes the guards.
import { COMPONENT_EXTENSION, selectPath, type Settings } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { basename, dirname, readFileSync, resolve } from '@indirections/runtime/for-node';
import { CompiledMap, GUARD_SOURCE, mapByShape, mapOf } from '@indirections/swc-plugin/internal';
import { writeLast, type Source, type SourceMap } from '@indirections/swc-plugin/internal';
import { NEEDS_COMPILING } from '../node/formats';
import type { Cache } from './disk-cache';

/** Vite's own queries that leave a file the module it is. */
const PLAIN_QUERY =
  /^(?:(?:v|t|import|worker_file|type|browserv|_vitest_original)(?:=[^&]*)?(?:&|$))*$/;

/** Vue may serve a component's script as a module of its own. */
const SCRIPT_QUERY = /\bvue&type=script\b/;

/** Asks for a module as it is without us. */
export const UNGUARDED_QUERY = 'indirections-unguarded';

export type Transformed = { code: string; map: object } | undefined;

export interface Build {
  settings: Settings;
  cached: Cache;
  /** An expression that gives `connect`, where each file is not to carry it. */
  connect?: string;
  /** False where a map need not hold the source's text. */
  needsSourceText?: () => boolean;
  /** The host bundles the project first, and a module is one of its chunks. */
  takesChunks?: boolean;
}

/** A module on its way: in its file, at the first plugin, and after the last. */
interface Texts {
  onDisk: string | undefined;
  loaded: string;
  compiled: string;
}

function split(id: string): { filename: string; query: string } {
  const [filename = '', query = ''] = id.split('?');
  return { filename, query };
}

const textOnDisk = (filename: string): string | undefined =>
  attempt(() => readFileSync(filename, 'utf8'));

export class Transforms {
  /** By module, its text as it reached the first plugin. */
  private readonly loaded = new Map<string, string>();

  /** By module, what Istanbul is about to be given. */
  private readonly uncounted = new Map<string, { code: string; map: SourceMap }>();

  constructor(private readonly build: Build) {}

  /** Returns whether the module is one that may get guards. */
  noteSource(text: string, id: string): boolean {
    const { settings, takesChunks } = this.build;
    const isWanted =
      settings.enabled &&
      !id.startsWith('\0') &&
      split(id).query !== UNGUARDED_QUERY &&
      (takesChunks === true || selectPath(split(id).filename, settings) !== undefined);
    if (isWanted) this.loaded.set(id, text);
    return isWanted;
  }

  noteUncounted(code: string, id: string, mapSoFar: () => SourceMap | null): void {
    const map = this.loaded.has(id) && mapSoFar();
    // Istanbul changes the list of sources in place.
    if (map) this.uncounted.set(id, { code, map: { ...map } });
  }

  private mapThroughIstanbul(compiled: string, id: string): SourceMap | undefined {
    const before = this.uncounted.get(id);
    this.uncounted.delete(id);
    return before && attempt(() => mapByShape(before, compiled, split(id).filename));
  }

  private sourceOf(
    id: string,
    { onDisk, loaded, compiled }: Texts,
    map: SourceMap | undefined,
  ): Source | undefined {
    const { filename, query } = split(id);
    if (COMPONENT_EXTENSION.test(filename)) {
      const holdsScript =
        SCRIPT_QUERY.test(query) ||
        ((PLAIN_QUERY.test(query) || loaded === onDisk) && !SCRIPT_QUERY.test(compiled));
      return holdsScript ? { filename, text: onDisk ?? loaded } : undefined;
    }
    // A query such as `?raw` makes another module of a file. One such as `?fresh=1` only loads it again.
    if (!PLAIN_QUERY.test(query) && loaded !== onDisk) return undefined;
    // A plugin may have compiled it while loading it, or ahead of our first hook.
    const isCompiled =
      onDisk !== undefined &&
      loaded !== onDisk &&
      (NEEDS_COMPILING.test(filename) || map?.sourcesContent?.includes(onDisk));
    const text = isCompiled ? onDisk : loaded;
    const isPart = !PLAIN_QUERY.test(query) || compiled.includes(`/${basename(filename)}?`);
    return { filename, text, isPart };
  }

  /** The project's files that a chunk was made of. A map names them from the chunk's folder, or from the root. */
  private sourcesInChunk(id: string, { sources, sourcesContent }: SourceMap): Source[] {
    const { settings } = this.build;
    return sources.flatMap((nameInMap, at) => {
      const places = [dirname(id), process.cwd()].map((folder) => resolve(folder, nameInMap));
      const filename = places.find(
        (place) => selectPath(place, settings) && textOnDisk(place) !== undefined,
      );
      return filename
        ? { filename, nameInMap, text: sourcesContent?.[at] ?? textOnDisk(filename)! }
        : [];
    });
  }

  addGuards(compiled: string, id: string, mapSoFar: () => SourceMap | null): Transformed {
    const { settings, cached, connect, takesChunks, needsSourceText } = this.build;
    const loaded = this.loaded.get(id);
    if (loaded === undefined) return undefined;
    const { filename } = split(id);
    const onDisk = textOnDisk(filename);
    const isChunk = takesChunks === true && loaded !== onDisk;
    const isUntouched = !isChunk && compiled === onDisk;
    const map = isUntouched
      ? undefined
      : (this.mapThroughIstanbul(compiled, id) ?? mapSoFar() ?? undefined);
    const sources =
      isChunk && map?.sources
        ? this.sourcesInChunk(filename, map)
        : [this.sourceOf(id, { onDisk, loaded, compiled }, map) ?? []].flat();
    const done = cached(
      `last ${id.replace(/[?&][tv]=\w+/g, '')}`,
      [JSON.stringify(sources), compiled, map?.mappings ?? ''],
      () => {
        const edited = writeLast(
          sources,
          compiled,
          map?.mappings ? new CompiledMap(map, compiled) : undefined,
          settings,
          connect,
        );
        return (
          edited && {
            code: edited.code,
            map: mapOf(edited.stretches, compiled, filename, GUARD_SOURCE),
          }
        );
      },
    );
    if (!done || needsSourceText?.() !== false || isChunk || COMPONENT_EXTENSION.test(filename))
      return done;
    // Vite merges our map into the one that it has just given us, and would fill in a text that is missing.
    if (map?.sourcesContent) map.sourcesContent = map.sourcesContent.map(() => '\n');
    return { code: done.code, map: { ...done.map, sourcesContent: ['\n', '\n'] } };
  }
}
