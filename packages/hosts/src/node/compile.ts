// Compiles one file for Node, on the main thread or on the thread of the module hooks.
import { resolveSettings, selectFile, selectPath, type Settings } from '@indirections/core';
import { attempt, IS_SWITCHED_OFF } from '@indirections/runtime/for-all';
import {
  loadLater,
  pathToFileURL,
  readFileSync,
  shippedFile,
  withoutSpies,
} from '@indirections/runtime/for-node';
import { splitMap } from '@indirections/swc-plugin/map-comment';
import { diskCache } from '../compiling/disk-cache';
import { projectSwcOptions, type ProjectOptions } from '../compiling/project-options';
import type * as Compiler from './compiler';
import { IS_COUNTING } from './counting';
import { listOurExtensions } from './extensions';
import { declaredFormat, mayBeStripped, NEEDS_COMPILING, typeScriptMode } from './formats';
import { isPreloaded } from './preloads';
import { projectFolder as root } from './project-folder';
import type { Strippable } from './stripping';

let loadedCompiler: typeof Compiler | undefined;
let isOnLastingThread = false;

/** For the thread that runs the main thread's hooks, which may load SWC as the main thread does. */
export function noteLastingThread(): void {
  isOnLastingThread = true;
}

/** Loading it takes longer than a small test file does, so that waits for the first miss of the cache. */
function compiler(): typeof Compiler {
  loadedCompiler ??= loadLater<typeof Compiler>('./compiler.cjs');
  if (isOnLastingThread) loadedCompiler.noteLastingThread();
  return loadedCompiler;
}

let projectOptions: ProjectOptions | undefined;
const project = (): ProjectOptions => (projectOptions ??= projectSwcOptions(root));
export const settings: Settings = {
  ...withoutSpies(() => resolveSettings({}, { root, isTestRun: true })),
  testFolder: 'test',
  mayBeBuilt: isPreloaded('server'),
};

const cached = withoutSpies(() => diskCache(settings));

/** The map that a comment names, with its sources made absolute since it will move into the file. */
function readMap(url: string, filename: string): string | undefined {
  return attempt(() => {
    const place = new URL(url, pathToFileURL(filename));
    const map = JSON.parse(readFileSync(place, 'utf8')) as {
      sources: string[];
      sourceRoot?: string;
    };
    const sources = map.sources.map((name) => new URL((map.sourceRoot ?? '') + name, place).href);
    return JSON.stringify({ ...map, sources, sourceRoot: undefined });
  });
}

const SHIPPED = shippedFile('.');

/** Node gives real paths unless it is told otherwise, so the many files of packages need no closer look. */
const sparesPackages =
  !/node_modules/.test([root, ...(settings.include ?? [])].join()) &&
  !/preserve.symlinks/i.test(
    [
      process.execArgv,
      process.env.NODE_OPTIONS,
      process.env.NODE_PRESERVE_SYMLINKS && 'preserve-symlinks',
    ].join(),
  );

/** A linked copy of this package is outside node_modules, and the compiler cannot wait for itself. */
export const isForeign = (filename: string): boolean =>
  (sparesPackages && /[\\/]node_modules[\\/]/.test(filename)) || filename.startsWith(SHIPPED);

export const isSelected = (filename: string): boolean =>
  settings.enabled &&
  !isForeign(filename) &&
  withoutSpies(() => selectPath(filename, settings)) !== undefined;

/** With guards, and in the language that it is written in. It keeps a source map that it has. `isWritten` says that no compiler has made it. */
export function guardForNode(source: string, filename: string, isWritten = false): string {
  // Looking for spies takes longer than a call of Node's does, so it is done once for all of them.
  return isForeign(filename) ? source : withoutSpies(() => guard(source, filename, isWritten));
}

function guard(source: string, filename: string, isWritten: boolean): string {
  if (!selectFile(filename, source, settings)) return source;
  const own = splitMap({ code: source }, (url) => readMap(url, filename));
  if (IS_COUNTING) {
    const onDisk = isWritten ? undefined : attempt(() => readFileSync(filename, 'utf8'));
    // Node has taken a BOM off. A file that was built earlier is its own source, whatever its map says.
    const text =
      onDisk === undefined || onDisk.replace(/^\ufeff/, '') === source || onDisk === source
        ? own.code
        : onDisk;
    return cached(
      `counted ${filename}`,
      [source, text, JSON.stringify(own.map ?? null), process.version],
      () =>
        compiler().guardForCoverage({ filename, text }, { ...own, text: source }, settings)?.code ??
        source,
    );
  }
  return cached(`guards ${filename}`, [source, JSON.stringify(own.map ?? null)], () =>
    compiler().guard(source, own, filename, settings),
  );
}

/** For a loader that compiles it. What SWC cannot read is for that loader to report, or to compile. */
export const guardForLoader = (source: string, filename: string): string =>
  attempt(() => guardForNode(source, filename)) ?? source;

/** Node could not have come to what these require, and they count on CommonJS there. */
const compiledFiles = new Set<string>();

/** Gives `filename` back. */
export function noteRequire(from: string, filename: string): string {
  if (compiledFiles.has(from) && NEEDS_COMPILING.test(filename)) compiledFiles.add(filename);
  return filename;
}

/** Only SWC would follow these. */
const hasAliases = (): boolean => project().some(({ jsc }) => jsc?.paths ?? jsc?.baseUrl);

/** With guards, for Node to strip. Undefined where it has to be compiled. */
export function stripForNode(source: string, filename: string): Strippable | undefined {
  if (!mayBeStripped(filename) || compiledFiles.has(filename) || hasAliases()) return undefined;
  const inputs = [
    source,
    process.version,
    String(typeScriptMode),
    String(declaredFormat(filename)),
  ];
  const found = cached(`stripped ${filename}`, inputs, () =>
    compiler().asStrippable(source, filename),
  );
  return found && { ...found, source: guardForNode(found.source, filename, true) };
}

export function compileForNode(source: string, filename: string, isModule: boolean): string {
  compiledFiles.add(filename);
  listOurExtensions();
  // Without guards, only a compiled file needs its map. Reading maps makes calls that a spy on `path` sees.
  if (IS_SWITCHED_OFF) process.setSourceMapsEnabled(true);
  const inputs = [source, JSON.stringify([isModule, project(), IS_COUNTING])];
  const forCompiler = IS_COUNTING ? { ...settings, enabled: false } : settings;
  const compiled = cached(`compiled ${filename}`, inputs, () =>
    compiler().compile({ filename, source, isModule }, project(), root, forCompiler),
  );
  return IS_COUNTING ? guardForNode(compiled, filename) : compiled;
}
