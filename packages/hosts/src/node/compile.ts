// Compiles one file for Node, on the main thread or on the thread of the module hooks.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  readJsonFile,
  resolveSettings,
  selectFile,
  selectPath,
  type Settings,
} from '@indirections/core';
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

/** Node cannot run these as they are. */
export const NEEDS_COMPILING = /\.(?:[cm]?ts|[jt]sx)$/;

const root = process.cwd();
const project = projectSwcOptions(root);
export const settings: Settings = {
  ...resolveSettings({}, { root, isTestRun: true }),
  testFolder: 'test',
};

const cached = diskCache(settings, project);

function packageType(folder: string): unknown {
  const manifest = readJsonFile(join(folder, 'package.json')) as { type?: unknown } | undefined;
  return manifest || dirname(folder) === folder ? manifest?.type : packageType(dirname(folder));
}

export const isEsModule = (filename: string): boolean =>
  /\.m[jt]s$/.test(filename) ||
  (!/\.c[jt]s$/.test(filename) && packageType(dirname(filename)) === 'module');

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
      : (guardFile(source, filename, settings, pathToFileURL(filename).href) ?? own);
    return map ? withInlineMap(code, map) : source;
  });
}

/** For a loader that compiles it. What SWC cannot read is for that loader to report, or to compile. */
export const guardForLoader = (source: string, filename: string): string =>
  attempt(() => guardForNode(source, filename)) ?? source;

export function compileForNode(source: string, filename: string, isModule: boolean): string {
  const options = swcOptionsFor(project, { filename, source, isModule }, root);
  const module = isModule
    ? options.module
    : { ...options.module!, ignoreDynamic: true, exportInteropAnnotation: true };
  const compile = (): string =>
    compileSync(source, { ...options, module, sourceMaps: 'inline' }, settings).code;
  return cached(`compiled ${filename}`, [source, String(isModule)], compile);
}
