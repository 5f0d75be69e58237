// What Jest's and Vitest's `expect` have in common.
import type { AnyFunction } from '@indirections/runtime/for-all';
import type { Runner } from '@indirections/runtime/for-hosts';
import { having } from './shape';

export const CALL_MATCHER =
  /^to(?:HaveBeen\w*Called|Have(?:Last|Nth)?(?:Returned|Resolved)|BeCalled|Return)|^(?:last|nth)(?:Called|Returned)With$/;

interface MatcherContext {
  equals(a: unknown, b: unknown, testers: AnyFunction[]): boolean;
  customTesters?: AnyFunction[];
  utils: { iterableEquality: AnyFunction };
}

/**
 * Not through a call of `expect`, which would count as an assertion. Undefined where an asymmetric
 * matcher does not lead to the comparison, and the runtime then uses its own.
 */
export function equalityOf(expect: { anything(): unknown }): Runner['equals'] {
  const matcher = having<{ getMatcherContext(): MatcherContext }>(expect.anything(), {
    getMatcherContext: 'function',
  });
  if (!matcher) return undefined;
  return (actual, expected) => {
    const context = matcher.getMatcherContext();
    const testers = [...(context.customTesters ?? []), context.utils.iterableEquality];
    return context.equals(expected, actual, testers);
  };
}
