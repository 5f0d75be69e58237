// Compiles one file for Node, on the main thread or on the thread of the module hooks.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { resolveSettings, selectFile, selectPath, type Settings } from '@indirections/core';
import { attempt } from '@indirections/runtime/reflect';
import {
  compileSync,
  guardAfter,
  guardFile,
  splitMap,
  withInlineMap,
} from '@indirections/swc-plugin/internal';
import { diskCache } from '../disk-cache';
import { projectSwcOptions, swcOptionsFor } from '../swc-defaults';
import { declaredFormat, mayBeStripped, NEEDS_COMPILING, typeScriptMode } from './formats';
import { isPreloaded, SERVER_ENTRY } from './set-up-files';
import { asStrippable, type Strippable } from './stripping';

const root = process.cwd();
const project = projectSwcOptions(root);
export const settings: Settings = {
  ...resolveSettings({}, { root, isTestRun: true }),
  testFolder: 'test',
  mayBeBuilt: isPreloaded(SERVER_ENTRY),
};

const cached = diskCache(settings, project);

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

export const isSelected = (filename: string): boolean =>
  settings.enabled && selectPath(filename, settings) !== undefined;

/** With guards, and in the language that it is written in. It keeps a source map that it has. */
export function guardForNode(source: string, filename: string): string {
  if (!selectFile(filename, source, settings)) return source;
  const own = splitMap({ code: source }, (url) => readMap(url, filename));
  return cached(`guards ${filename}`, [source, JSON.stringify(own.map ?? null)], () => {
    const { code, map } = own.map
      ? guardAfter(own, filename, settings)
      : (guardFile(source, filename, settings, { nameInMap: pathToFileURL(filename).href }) ?? own);
    return map ? withInlineMap(code, map) : source;
  });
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
const hasAliases = project.some(({ jsc }) => jsc?.paths ?? jsc?.baseUrl);

/** With guards, for Node to strip. Undefined where it has to be compiled. */
export function stripForNode(source: string, filename: string): Strippable | undefined {
  if (!mayBeStripped(filename) || compiledFiles.has(filename) || hasAliases) return undefined;
  const inputs = [
    source,
    process.version,
    String(typeScriptMode),
    String(declaredFormat(filename)),
  ];
  const found = cached(`stripped ${filename}`, inputs, () => asStrippable(source, filename));
  return found && { ...found, source: guardForNode(found.source, filename) };
}

export function compileForNode(source: string, filename: string, isModule: boolean): string {
  compiledFiles.add(filename);
  const options = swcOptionsFor(project, { filename, source, isModule }, root);
  const module = isModule
    ? options.module
    : { ...options.module!, ignoreDynamic: true, exportInteropAnnotation: true };
  const compile = (): string =>
    compileSync(source, { ...options, module, sourceMaps: 'inline' }, settings).code;
  return cached(`compiled ${filename}`, [source, String(isModule)], compile);
}
