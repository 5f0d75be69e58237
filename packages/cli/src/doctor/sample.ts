// Which of a project's files to pass through its runner's compiler. That is slow, and our own transform is not.
import { resolveSettings } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { extname, readFileSync } from '@indirections/runtime/for-node';
import { parse, planSource, withGuards } from '@indirections/swc-plugin/internal';

const MOST_COMPILED = 40;
const MOST_READ = 400;

const spread = (files: string[], count: number): string[] =>
  files.filter((_, index) => index % Math.ceil(files.length / count) === 0);

/** Any that our transform fails on, and then some of each kind. */
export function sampleOf(files: string[], root: string): string[] {
  if (files.length <= MOST_COMPILED) return files;
  const settings = resolveSettings({}, { root, isTestRun: true });
  const isSound = (file: string): boolean => {
    const planned = planSource(readFileSync(file, 'utf8'), file, settings);
    return !planned || Boolean(parse(withGuards(planned).code, file));
  };
  const doubtful = spread(files, MOST_READ).filter((file) => !attempt(() => isSound(file)));
  const kinds = [...new Set(files.map((file) => extname(file)))];
  const others = kinds.flatMap((kind) =>
    spread(
      files.filter((file) => extname(file) === kind),
      MOST_COMPILED / kinds.length,
    ),
  );
  return [...new Set([...doubtful.slice(0, MOST_COMPILED), ...others])];
}
