// As under Vite: guards go in ahead of all other plugins, and calls are routed after them.
import { GUARD_TAG, type Settings } from '@indirections/core';
import { guardFile, type SourceMap } from '@indirections/swc-plugin/internal';
import { NO_CACHE } from '../compiling/disk-cache';
import { isScript } from '../compiling/swc-options';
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
  const transforms = new Transforms({ settings, usesEsbuild: false, cached: NO_CACHE });

  function addGuards(this: Context, source: string, id: string): Transformed {
    // Another plugin puts a CommonJS file inside a function, where routes would not find its guards.
    const isWhole = /\.c?js$/.test(id) && !id.startsWith('\0') && isScript(source);
    const guarded = isWhole ? guardFile(source, id, settings) : transforms.addGuards(source, id);
    // A module for which a plugin has used its own cache is never taken from Rollup's.
    if (guarded) this.cache.set(id, true);
    return guarded;
  }

  function addRoutes(this: Context, compiled: string, id: string): Transformed {
    return transforms.addRoutes(compiled, id, () => this.getCombinedSourcemap());
  }

  const routes = { name: 'indirections:routes', transform: { order: 'post', handler: addRoutes } };
  return {
    name: 'indirections',
    shouldTransformCachedModule,
    transform: { order: 'pre', handler: addGuards },
    // One plugin has one transform hook, so the second joins a copy of the list when the build starts.
    options: (given: { plugins?: unknown[] }): object => ({
      ...given,
      plugins: [...(given.plugins ?? []).filter((plugin) => plugin !== routes), routes],
    }),
  };
}
