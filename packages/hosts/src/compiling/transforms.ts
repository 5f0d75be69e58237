// Guards go in ahead of all other plugins, while the types and the written names are there. Calls are
// routed after all others, which so see the user's own.
import { COMPONENT_EXTENSION, selectFile, type Plan, type Settings } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { readFileSync } from '@indirections/runtime/for-node';
import { CompiledMap, editCompiled, GUARD_SOURCE, mapOf } from '@indirections/swc-plugin/internal';
import { planSource, withGuards, type SourceMap } from '@indirections/swc-plugin/internal';
import type { Cache } from './disk-cache';
import { dialectOf } from './dialect';

/** Vite's own queries that leave a file the module it is. */
const PLAIN_QUERY =
  /^(?:(?:v|t|import|worker_file|type|browserv|_vitest_original)(?:=[^&]*)?(?:&|$))*$/;

/** Vue may serve a component's script as a module of its own. */
const SCRIPT_QUERY = /\bvue&type=script\b/;

export type Transformed = { code: string; map: object } | undefined;

export interface Build {
  settings: Settings;
  usesEsbuild: boolean;
  cached: Cache;
  /** An expression that gives `connect`, where each file is not to carry it. */
  connect?: string;
  /** False where a map need not hold the source's text. */
  needsSourceText?: () => boolean;
}

interface Guarded {
  source: string;
  gate: string;
  /** It is planned again only where the cache has the guards and lacks the routes. */
  plan: () => Plan;
}

function split(id: string): { filename: string; query: string } {
  const [filename = '', query = ''] = id.split('?');
  return { filename, query };
}

/** A query such as `?raw` makes another module of a file. One such as `?fresh=1` only loads it again. */
const isTheFileItself = (source: string, filename: string, query: string): boolean =>
  PLAIN_QUERY.test(query) || source === attempt(() => readFileSync(filename, 'utf8'));

export class Transforms {
  /** By file, what last got guards. */
  private readonly guarded = new Map<string, Guarded>();
  private readonly wholeFiles = new Set<string>();

  constructor(private readonly build: Build) {}

  addGuards(source: string, id: string): Transformed {
    const { settings, usesEsbuild, cached } = this.build;
    const { filename, query } = split(id);
    if (filename.startsWith('\0') || !isTheFileItself(source, filename, query)) return undefined;
    this.guarded.delete(filename);
    if (!selectFile(filename, source, settings)) return undefined;
    const dialect = dialectOf(filename, usesEsbuild);
    const planAnew = (): ReturnType<typeof planSource> =>
      planSource(source, filename, settings, { dialect });
    let plan: Plan | undefined;
    const done = cached(`guards ${filename}`, [source, JSON.stringify(dialect)], () => {
      const found = planAnew();
      if (!found) return undefined;
      plan = found.plan;
      const { code, stretches } = withGuards(found);
      return { code, map: mapOf(stretches, source, filename, GUARD_SOURCE), gate: plan.text.gate };
    });
    if (!done) return undefined;
    // A plan holds the file's whole tree, so it is not kept beyond its one use.
    const takePlan = (): Plan => {
      const taken = plan ?? planAnew()!.plan;
      plan = undefined;
      return taken;
    };
    this.guarded.set(filename, { source, gate: done.gate, plan: takePlan });
    this.wholeFiles.add(id);
    const isLean = this.build.needsSourceText?.() === false && !COMPONENT_EXTENSION.test(filename);
    // Vite would fill in a text that is missing.
    return {
      code: done.code,
      map: isLean ? { ...done.map, sourcesContent: ['\n', '\n'] } : done.map,
    };
  }

  addRoutes(compiled: string, id: string, mapSoFar: () => SourceMap | null): Transformed {
    const { filename, query } = split(id);
    const guarded = this.guarded.get(filename);
    if (!guarded) return undefined;
    const holdsScript = COMPONENT_EXTENSION.test(filename)
      ? SCRIPT_QUERY.test(query) || (this.wholeFiles.has(id) && !SCRIPT_QUERY.test(compiled))
      : compiled.includes(guarded.gate);
    if (!holdsScript) return undefined;
    const map = mapSoFar();
    return this.build.cached(
      `routes ${filename}`,
      [guarded.source, compiled, map?.mappings ?? ''],
      () => {
        const traced = map?.mappings ? new CompiledMap(map, compiled) : undefined;
        const { code, stretches } = editCompiled(
          guarded.plan(),
          compiled,
          traced,
          this.build.connect,
        );
        return { code, map: mapOf(stretches, compiled, filename, GUARD_SOURCE) };
      },
    );
  }
}
