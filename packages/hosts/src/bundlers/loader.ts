// The loader for webpack, Rspack and Turbopack.
import { readFileSync } from '@indirections/runtime/for-node';
import {
  guardAround,
  guardFile,
  splitMap,
  type SourceMap,
} from '@indirections/swc-plugin/internal';
import { guardForNext } from '../next/guard';
import type { LoaderOptions } from './in-webpack';

interface Context {
  resourcePath: string;
  getOptions(): LoaderOptions;
  callback(error: null, code: string, map?: unknown): void;
  _module?: { type?: string };
}

/** For `routes`, what `guards` was given. Where that ran on another thread, the file is read again. */
const sources = new Map<string, string>();

/** ts-loader checks the types of the text that it is given. */
const headerFor = (file: string, source: string): string =>
  /\.[cm]?tsx?$/.test(file) && !source.startsWith('#!') ? '// @ts-nocheck\n' : '';

function transform(
  text: string,
  map: unknown,
  file: string,
  { stage, settings }: LoaderOptions,
): { code: string; map?: SourceMap } | undefined {
  if (stage === 'server' || stage === 'browser') return guardForNext(text, file, settings, stage);
  if (stage === 'guards') sources.set(file, text);
  const source = sources.get(file) ?? readFileSync(file, 'utf8').replace(/^\ufeff/, '');
  const around = guardAround(source, file, settings, headerFor(file, source));
  // With no map: `routes` leads the compiler's own back to the source.
  if (stage === 'guards') return { code: around.code };
  if (text === around.code) return guardFile(source, file, settings);
  return around.finish(splitMap({ code: text, map: map ?? undefined }));
}

export default function loader(this: Context, text: string, map?: unknown): void {
  const isScript = /^(?:javascript|$)/.test(this._module?.type ?? '');
  const done = isScript ? transform(text, map, this.resourcePath, this.getOptions()) : undefined;
  if (done && done.code !== text) this.callback(null, done.code, done.map);
  else this.callback(null, text, map);
}
