// Loaded in a Vitest worker when a test first requires a file of the project.
import { selectFile, type Settings } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { compileFunction, loadLater } from '@indirections/runtime/for-node';
import { splitMap } from '@indirections/swc-plugin/map-comment';
import { diskCache } from '../compiling/disk-cache';
import type * as Compiler from '../node/compiler';
import type { Provided } from './provided';

const caches = new WeakMap<Settings, ReturnType<typeof diskCache>>();

export type GuardOptions = Pick<Provided, 'settings' | 'countsWithV8'>;

export function guardRequired(
  source: string,
  filename: string,
  { settings, countsWithV8 }: GuardOptions,
): string {
  if (!selectFile(filename, source, settings)) return source;
  if (!caches.has(settings)) caches.set(settings, diskCache(settings));
  function guard(): string {
    const compiler = loadLater<typeof Compiler>('./compiler.cjs');
    const own = splitMap({ code: source });
    if (!countsWithV8) return compiler.guard(source, own, filename, settings);
    const file = { filename, text: own.code };
    return compiler.guardForCoverage(file, { ...own, text: source }, settings)?.code ?? source;
  }
  try {
    return caches.get(settings)!(
      `${countsWithV8 ? 'required and counted' : 'required'} ${filename}`,
      [source],
      guard,
    );
  } catch (error) {
    // A syntax error is for Node to report, in its own words. Any other must not leave the file without guards.
    if (attempt(() => compileFunction(source))) throw error;
    return source;
  }
}
