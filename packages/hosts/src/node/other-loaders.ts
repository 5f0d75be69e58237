// Loaders such as tsx, ts-node and @babel/register, which compile what `require` reads.
import fs from 'node:fs';
import { extname } from 'node:path';
import { guardForLoader } from './compile';
import { NEEDS_COMPILING } from './formats';
import { commonJsLoader } from './private';

/** Marks our own entries in `require.extensions`. */
export const OWN_LOADER = Symbol.for('indirections.loader');

export function hasOtherLoader(filename: string): boolean {
  const loader = commonJsLoader?._extensions[extname(filename)];
  return NEEDS_COMPILING.test(filename) && loader !== undefined && !(OWN_LOADER in loader);
}

/** Every loader reads its file itself. While `load` runs, its first read of that file gets guards. */
export function feedingGuards(filename: string, load: () => void): void {
  const { readFileSync } = fs;
  const putBack = (): void => {
    if (fs.readFileSync === read) fs.readFileSync = readFileSync;
  };
  const read = ((...args: Parameters<typeof readFileSync>) => {
    const content = readFileSync(...args);
    if (args[0] !== filename) return content;
    putBack();
    const guarded = guardForLoader(content.toString(), filename);
    return typeof content === 'string' ? guarded : Buffer.from(guarded);
  }) as typeof readFileSync;
  fs.readFileSync = read;
  try {
    load();
  } finally {
    putBack();
  }
}
