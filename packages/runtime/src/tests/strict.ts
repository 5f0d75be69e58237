import { hub } from '../support/meeting';
import { latestModules } from '../calls/loads';
import { IndirectionsError, thrownFrom } from '../support/errors';
import type { Context } from '../contexts/context';

/** Under the Babel plugin alone, only the compiled files know the options. */
export const isStrict = (): boolean =>
  hub.runner?.isStrict?.() ?? latestModules().some(({ strict }) => strict);

/** For a test that has passed so far. */
export function unusedBodiesError(contexts: Context[]): Error | undefined {
  const unused = contexts
    .flatMap(({ doubts }) => doubts)
    .filter(({ kind, text }) => kind === 'unused' && text(''));
  if (unused.length === 0 || !isStrict()) return undefined;
  const lines = new Set(unused.map(({ text }) => text('')));
  const cure =
    'The option `strict` is on. Remove it, or, to keep a function from running, call replace with no body.';
  return thrownFrom(unused[0]!.origin!, new IndirectionsError([...lines, cure].join('\n')));
}
