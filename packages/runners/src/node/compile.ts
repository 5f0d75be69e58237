// Compiles one file for Node, on the main thread or on the thread of the module hooks.
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readJsonFile, resolveSettings, type Settings } from '@indirections/core';
import {
  compileSync,
  guardFile,
  inlineMapComment,
  withMap,
} from '@indirections/swc-plugin/internal';
import { projectSwcOptions, swcOptionsFor } from '../swc-defaults';

/** Node cannot run these as they are. */
export const NEEDS_COMPILING = /\.(?:[cm]?ts|[jt]sx)$/;

const root = process.cwd();
const project = projectSwcOptions(root);
const settings: Settings = {
  ...resolveSettings({}, { root, isTestRun: true }),
  testFolder: 'test',
};

function packageType(folder: string): unknown {
  const manifest = readJsonFile(join(folder, 'package.json')) as { type?: unknown } | undefined;
  return manifest || dirname(folder) === folder ? manifest?.type : packageType(dirname(folder));
}

export const isEsModule = (filename: string): boolean =>
  /\.m[jt]s$/.test(filename) ||
  (!/\.c[jt]s$/.test(filename) && packageType(dirname(filename)) === 'module');

export function compileForNode(source: string, filename: string, isModule: boolean): string {
  if (NEEDS_COMPILING.test(filename)) {
    const options = swcOptionsFor(project, filename, root, isModule);
    const module = isModule
      ? options.module
      : { ...options.module!, ignoreDynamic: true, exportInteropAnnotation: true };
    return compileSync(source, { ...options, module, sourceMaps: 'inline' }, settings).code;
  }
  const guarded = guardFile(source, filename, settings);
  if (!guarded) return source;
  const { code, map } = withMap(guarded, source, pathToFileURL(filename).href);
  return code + inlineMapComment(JSON.stringify(map));
}
