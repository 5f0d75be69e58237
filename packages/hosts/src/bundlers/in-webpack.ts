// The rules that bring loader.ts into a build of webpack, Rspack or Turbopack.
import {
  fingerprint,
  resolveSettings,
  selectPath,
  type Options,
  type Settings,
} from '@indirections/core';
import { shippedFile } from '@indirections/runtime/for-node';
import type { Plugin } from './plugin-type';

/** `last` runs after all other loaders. The other two are for Next, and run ahead of its compiler. */
export type Stage = 'last' | 'server' | 'browser';

export interface LoaderOptions {
  stage: Stage;
  settings: Settings;
  /** So that a cache is not used after an upgrade. */
  version: string;
}

/** As JSON, which is all that Turbopack and a loader's thread can be given. */
export const loaderFor = (
  stage: Stage,
  settings: Settings,
): { loader: string; options: LoaderOptions } => ({
  loader: shippedFile('loader.cjs'),
  options: JSON.parse(JSON.stringify({ stage, settings, version: fingerprint() })) as LoaderOptions,
});

export const ruleFor = (stage: Stage, settings: Settings): object => ({
  enforce: stage === 'last' ? 'post' : 'pre',
  test: (file: string) => /\.[cm]?[jt]sx?$/.test(file) && selectPath(file, settings) !== undefined,
  // A file that is wanted as text or as an asset stays as it is.
  dependency: { not: ['url'] },
  resourceQuery: { not: [/\b(?:raw|url|inline)\b/] },
  // A cache knows a module by its loaders and this.
  use: [{ ...loaderFor(stage, settings), ident: `indirections-${fingerprint(stage, settings)}` }],
});

interface Compiler {
  options: { mode?: string; context?: string; module: { rules: unknown[] }; plugins?: unknown[] };
}

/** What a `DefinePlugin` or a `ProvidePlugin` replaces. Rspack's keep it among their arguments. */
function definitionsOf(plugin: unknown): object {
  const {
    definitions,
    name,
    _args: args,
  } = Object(plugin) as { definitions?: object; name?: unknown; _args?: object[] };
  return (
    definitions ?? (/^(?:Define|Provide)Plugin$/.test(String(name)) ? args?.[0] : undefined) ?? {}
  );
}

/** Outside a test build it adds nothing. */
export const loaderPlugin = (options: Options): Plugin<'apply'> => ({
  name: 'indirections',
  apply({ options: config }: Compiler): void {
    const tool = { root: config.context, env: config.mode, announces: 'now' } as const;
    const settings = resolveSettings(options, tool);
    if (!settings.enabled) return;
    const readByBundler = (config.plugins ?? []).flatMap((plugin) =>
      Object.keys(definitionsOf(plugin)),
    );
    // First, since of the `post` loaders that one runs last. Another build may share the user's list.
    const rules = [ruleFor('last', { ...settings, readByBundler }), ...config.module.rules];
    config.module = { ...config.module, rules };
  },
});
