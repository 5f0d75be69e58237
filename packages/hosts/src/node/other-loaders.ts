// Loaders such as tsx, ts-node and @babel/register, which compile what `require` reads.
import { extname, sharedFs } from '@indirections/runtime/for-node';
import { guardForLoader } from './compile';
import { isOthersExtension } from './extensions';
import { NEEDS_COMPILING } from './formats';

export const hasOtherLoader = (filename: string): boolean =>
  NEEDS_COMPILING.test(filename) && isOthersExtension(extname(filename));

/** By file, the function that puts `readFileSync` back. */
const feeding = new Map<string, () => void>();

/** For a file whose text is about to run. What that code reads, its own file included, is what the disk has. */
export const stopFeeding = (filename: string): void => feeding.get(filename)?.();

/** Every loader reads its file itself. While `load` runs, the loader's first read of that file gets guards. */
export function feedingGuards(filename: string, load: () => void): void {
  const { readFileSync } = sharedFs;
  const read = ((...args: Parameters<typeof readFileSync>) => {
    const content = readFileSync(...args);
    if (args[0] !== filename || !feeding.has(filename)) return content;
    stopFeeding(filename);
    const guarded = guardForLoader(content.toString(), filename);
    return typeof content === 'string' ? guarded : Buffer.from(guarded);
  }) as typeof readFileSync;
  feeding.set(filename, () => {
    feeding.delete(filename);
    if (sharedFs.readFileSync === read) sharedFs.readFileSync = readFileSync;
  });
  Reflect.set(sharedFs, 'readFileSync', read);
  try {
    load();
  } finally {
    stopFeeding(filename);
  }
}
