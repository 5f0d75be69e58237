import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt } from '@indirections/runtime/for-all';

/** What Node was given with `flag`, on its command line or in NODE_OPTIONS. */
export function valuesOf(flag: RegExp): string[] {
  const words = [...process.execArgv, ...(process.env.NODE_OPTIONS ?? '').split(/\s+/)].flatMap(
    (word) => /^(--[\w-]+)=(.*)/s.exec(word)?.slice(1) ?? word,
  );
  return words.filter((_, index) => flag.test(words[index - 1] ?? ''));
}

export const SERVER_ENTRY = /(?:^"?|[\\/])indirections[\\/](?:server|dist[\\/]server\.[cm]js)"?$/;

export const isPreloaded = (entry: RegExp): boolean =>
  valuesOf(/^--import$/).some((name) => entry.test(name));

/** The files that `names` stand for, and those that Node was told to load first. */
export function setUpFilesAmong(names: string[] = []): string[] {
  const flagged = valuesOf(/^(?:-r|--require|--import|--preload)$/);
  const load = createRequire(join(process.cwd(), 'package.json'));
  return [...names, ...flagged].flatMap(
    (name) =>
      attempt(() => load.resolve(name.startsWith('file:') ? fileURLToPath(name) : resolve(name))) ??
      [],
  );
}
