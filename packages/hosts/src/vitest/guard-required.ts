// Loaded in a Vitest worker when a test first requires a file of the project.
import { selectFile, type Settings } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { loadLater } from '@indirections/runtime/for-node';
import { splitMap } from '@indirections/swc-plugin/map-comment';
import { diskCache } from '../compiling/disk-cache';
import type * as Compiler from '../node/compiler';

const caches = new WeakMap<Settings, ReturnType<typeof diskCache>>();

export function guardRequired(source: string, filename: string, settings: Settings): string {
  if (!selectFile(filename, source, settings)) return source;
  if (!caches.has(settings)) caches.set(settings, diskCache(settings));
  const guard = (): string =>
    loadLater<typeof Compiler>('./compiler.cjs').guard(
      source,
      splitMap({ code: source }),
      filename,
      settings,
    );
  // What SWC cannot read is for Node to report, in its own words.
  return attempt(() => caches.get(settings)!(`required ${filename}`, [source], guard)) ?? source;
}
