import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { GUARD_TAG } from '@indirections/core';
import { IndirectionsError, printable, quote } from '@indirections/runtime/for-all';
import { readFileSync, statSync } from '@indirections/runtime/for-node';
import { Exit, printJson, type Command } from './command';
import { filesUnder } from './files';

function holdsGuards(file: string): boolean {
  const bytes = readFileSync(file);
  const unpack = /\.t?gz$/.test(file)
    ? gunzipSync
    : file.endsWith('.br')
      ? brotliDecompressSync
      : undefined;
  try {
    // Dropping zero bytes makes UTF-16 readable too.
    return GUARD_TAG.test((unpack?.(bytes) ?? bytes).toString('latin1').replaceAll('\0', ''));
  } catch (error) {
    throw new IndirectionsError(
      `${quote(file)} cannot be checked: ${(error as Error).message}. Rebuild or remove it.`,
    );
  }
}

function builtFiles(path: string | undefined): string[] {
  if (path === undefined)
    throw new IndirectionsError('check needs a folder, as in `indirections check dist`.');
  const stats = statSync(path, { throwIfNoEntry: false });
  const files = stats?.isDirectory() ? filesUnder(path, () => false) : stats ? [path] : [];
  // A check of nothing must not pass for a clean build.
  if (files.length > 0) return files;
  throw new IndirectionsError(
    `${quote(path)} ${stats ? 'has no files' : 'does not exist'}. Build first, or check the path.`,
  );
}

export const check: Command = {
  flags: ['json'],
  mostOperands: 1,
  run([path], { json }) {
    const files = builtFiles(path);
    const guarded = files.filter(holdsGuards);
    if (json) printJson({ checked: files.length, guarded });
    else if (guarded.length === 0) console.log(`No guards in ${files.length} files.`);
    else {
      console.log(guarded.map(printable).join('\n'));
      console.error(
        `${guarded.length} of ${files.length} files contain guards. Build again without NODE_ENV=test, ` +
          "Babel's test env or `enabled: true`, and with the build cache cleared.",
      );
    }
    return guarded.length === 0 ? Exit.done : Exit.found;
  },
};
