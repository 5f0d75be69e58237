// The rules that bring loader.ts into a build of webpack, Rspack or Turbopack.
import { fingerprint, selectPath, type Settings } from '@indirections/core';
import { shippedFile } from '@indirections/runtime/for-node';

/** `guards` runs ahead of the compiler and `routes` after it. The other two are for Next, and do both at once. */
export type Stage = 'guards' | 'routes' | 'server' | 'browser';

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
  enforce: stage === 'routes' ? 'post' : 'pre',
  test: (file: string) => /\.[cm]?[jt]sx?$/.test(file) && selectPath(file, settings) !== undefined,
  // A file that is wanted as text or as an asset stays as it is.
  dependency: { not: ['url'] },
  resourceQuery: { not: [/\b(?:raw|url|inline)\b/] },
  // A cache knows a module by its loaders and this.
  use: [{ ...loaderFor(stage, settings), ident: `indirections-${fingerprint(stage, settings)}` }],
});

/** To go last, where each is the first of its kind to run. */
export const loaderRules = (settings: Settings): object[] =>
  settings.enabled ? [ruleFor('guards', settings), ruleFor('routes', settings)] : [];
