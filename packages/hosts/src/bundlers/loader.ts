// The loader for webpack, Rspack and Turbopack.
import { attempt } from '@indirections/runtime/for-all';
import { readFileSync } from '@indirections/runtime/for-node';
import { guardLast, splitMap, type Compiled } from '@indirections/swc-plugin/internal';
import { guardForNext } from '../next/guard';
import type { LoaderOptions } from './in-webpack';

interface Context {
  resourcePath: string;
  /** Whether loaders are to make source maps. */
  sourceMap?: boolean;
  getOptions(): LoaderOptions;
  callback(error: null, code: string, map?: unknown): void;
  _module?: { type?: string };
}

function transform(
  text: string,
  map: unknown,
  filename: string,
  { stage, settings }: LoaderOptions,
): Compiled | undefined {
  if (stage !== 'last') return guardForNext(text, filename, settings, stage);
  // A virtual module has no file, so the text that has come is its source.
  const onDisk = attempt(() => readFileSync(filename, 'utf8'));
  const source = { filename, text: onDisk?.replace(/^\ufeff/, '') ?? text };
  const compiled =
    text === source.text
      ? { code: text, map: undefined }
      : splitMap({ code: text, map: map ?? undefined });
  const guarded = guardLast(source, compiled, settings);
  return guarded === compiled ? undefined : guarded;
}

function loader(this: Context, text: string, map?: unknown): void {
  const isScript = /^(?:javascript|$)/.test(this._module?.type ?? '');
  const done = isScript ? transform(text, map, this.resourcePath, this.getOptions()) : undefined;
  if (done && done.code !== text) this.callback(null, done.code, done.map);
  else this.callback(null, text, map);
}

/** It runs ahead of all loaders. Their maps lead to the source's functions, so webpack's loaders are asked for one whatever `devtool` says. */
loader.pitch = function (this: Context): void {
  if (this.getOptions().stage === 'last') this.sourceMap = true;
};

export default loader;
