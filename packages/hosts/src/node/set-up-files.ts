import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt } from '@indirections/runtime/reflect';

const FLAG = /^(?:-r|--require|--import|--preload)$/;

/** The files that `names` stand for, and those that Node was told to load first. */
export function setUpFilesAmong(names: string[] = []): string[] {
  const words = [...process.execArgv, ...(process.env.NODE_OPTIONS ?? '').split(/\s+/)].flatMap(
    (word) => /^(--[\w-]+)=(.*)/s.exec(word)?.slice(1) ?? word,
  );
  const flagged = words.filter((_, index) => FLAG.test(words[index - 1] ?? ''));
  const load = createRequire(join(process.cwd(), 'package.json'));
  return [...names, ...flagged].flatMap(
    (name) =>
      attempt(() => load.resolve(name.startsWith('file:') ? fileURLToPath(name) : resolve(name))) ??
      [],
  );
}
