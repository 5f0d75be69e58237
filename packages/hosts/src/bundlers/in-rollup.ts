// As under Vite: each file's text is noted ahead of all other plugins, and guards are written after them.
import { GUARD_TAG, type Settings } from '@indirections/core';
import { type SourceMap } from '@indirections/swc-plugin/internal';
import { NO_CACHE } from '../compiling/disk-cache';
import { Transforms, type Transformed } from '../compiling/transforms';

interface Context {
  cache: { set(key: string, value: unknown): void };
  getCombinedSourcemap(): SourceMap | null;
}

export function forRollup(settings: Settings): { name: string } & Record<string, unknown> {
  // Rollup's `cache` is good for any build of the same source, whatever its plugins.
  const shouldTransformCachedModule = ({ code }: { code: string }): true | null =>
    settings.enabled || GUARD_TAG.test(code) || null;
  if (!settings.enabled) return { name: 'indirections', shouldTransformCachedModule };
  const transforms = new Transforms({ settings, cached: NO_CACHE });

  function noteSource(this: Context, source: string, id: string): undefined {
    // A module for which a plugin has used its own cache is never taken from Rollup's.
    if (transforms.noteSource(source, id)) this.cache.set(id, true);
  }

  function addGuards(this: Context, compiled: string, id: string): Transformed {
    return transforms.addGuards(compiled, id, () => this.getCombinedSourcemap());
  }

  const last = { name: 'indirections:last', transform: { order: 'post', handler: addGuards } };
  return {
    name: 'indirections',
    shouldTransformCachedModule,
    transform: { order: 'pre', handler: noteSource },
    // One plugin has one transform hook, so the second joins a copy of the list when the build starts.
    options: (given: { plugins?: unknown[] }): object => ({
      ...given,
      plugins: [...(given.plugins ?? []).filter((plugin) => plugin !== last), last],
    }),
  };
}
