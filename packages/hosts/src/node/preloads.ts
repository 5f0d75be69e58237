// What Node was told to load ahead of the main file, on its command line or in NODE_OPTIONS.
import { attempt } from '@indirections/runtime/for-all';
import {
  basename,
  dirname,
  fileURLToPath,
  resolve,
  shippedFile,
} from '@indirections/runtime/for-node';

/** A word of NODE_OPTIONS. Double quotes keep a space inside one. */
export const NODE_OPTIONS_WORD = /(?:"(?:[^"\\]|\\.)*"|[^\s"])+/g;

export const withoutQuotes = (word: string): string =>
  word.replace(/"((?:[^"\\]|\\.)*)"/g, (_, quoted: string) => quoted.replace(/\\(.)/g, '$1'));

/** What Node was given with `flag`. */
export function valuesOf(flag: RegExp): string[] {
  const inVariable = (process.env.NODE_OPTIONS?.match(NODE_OPTIONS_WORD) ?? []).map(withoutQuotes);
  const words = [...process.execArgv, ...inVariable].flatMap(
    (word) => /^(--[\w-]+)=(.*)/s.exec(word)?.slice(1) ?? word,
  );
  return words.filter((_, index) => flag.test(words[index - 1] ?? ''));
}

/** The entry of this package that a preload stands for, such as `register`. Undefined for any other file. */
export function entryNamedBy(preload: string): string | undefined {
  const byName = /^indirections\/([\w-]+)$/.exec(preload)?.[1];
  if (byName) return byName;
  const file = attempt(() =>
    preload.startsWith('file:') ? fileURLToPath(preload) : resolve(preload),
  );
  const isOurs =
    file !== undefined &&
    (dirname(file) === dirname(shippedFile('index.cjs')) ||
      /[\\/]indirections[\\/]dist$/.test(dirname(file)));
  return isOurs ? basename(file).replace(/\.[cm]js$/, '') : undefined;
}

export const isPreloaded = (entry: string): boolean =>
  valuesOf(/^--import$/).some((preload) => entryNamedBy(preload) === entry);
