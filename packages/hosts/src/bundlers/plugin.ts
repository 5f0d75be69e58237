// One plugin for webpack, Rspack, Rollup and esbuild. Outside a test build it has no hook that sees a file.
import { resolveSettings, type Options } from '@indirections/core';
import { createUnplugin, type UnpluginOptions } from 'unplugin';
import { forEsbuild } from './in-esbuild';
import { forRollup } from './in-rollup';
import { loaderRules } from './in-webpack';

interface Compiler {
  options: { mode?: string; context?: string; module: { rules: unknown[] } };
}

/** Fits each bundler's own type, without needing the types of a peer that may be absent. */
/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- as said */
export type Plugin<Method extends string> = { name: string } & Record<Method, (host: any) => void>;

export const unplugin = createUnplugin((options: Options, { framework }): UnpluginOptions[] => {
  const name = 'indirections';
  // The first loader of unplugin would lose its source map, so these two get one of ours.
  const addLoaders = ({ options: { mode, context, module } }: Compiler): void =>
    void module.rules.push(...loaderRules(resolveSettings(options, { root: context, env: mode })));
  if (framework === 'rollup') return forRollup(resolveSettings(options, {}));
  return [
    framework === 'esbuild'
      ? forEsbuild(options)
      : { name, webpack: addLoaders, rspack: addLoaders },
  ];
});
