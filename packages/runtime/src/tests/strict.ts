import { isStrict } from '../calls/loads';
import { IndirectionsError, thrownFrom } from '../support/errors';
import { failsUnder } from '../support/noticed';
import type { Context } from '../contexts/context';

/** For a test that has passed so far: its unused bodies, and the calls that its settings have missed. */
export function strictError(contexts: Context[]): Error | undefined {
  const open = contexts
    .flatMap(({ doubts }) => doubts)
    .filter((doubt) => failsUnder(true, doubt) && (doubt.isUnused?.() ?? true));
  const strictness = open.length > 0 && isStrict();
  const faults = open.filter((doubt) => failsUnder(strictness, doubt));
  if (faults.length === 0) return undefined;
  const lines = new Set(faults.map(({ text }) => text('')));
  const cure = faults.some(({ kind }) => kind === 'unused')
    ? 'The option `strict` is on. Remove the body, or, to keep a function from running, call replace with no body.'
    : 'The option `strict` is on.';
  return thrownFrom(faults[0]!.origin!, new IndirectionsError([...lines, cure].join('\n')));
}
