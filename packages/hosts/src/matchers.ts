// What Jest's and Vitest's `expect` have in common.
import type { AnyFunction } from '@indirections/runtime/protocol';

export const CALL_MATCHER =
  /^to(?:HaveBeen\w*Called|Have(?:Last|Nth)?(?:Returned|Resolved)|BeCalled|Return)|^(?:last|nth)(?:Called|Returned)With$/;

interface MatcherContext {
  equals(a: unknown, b: unknown, testers: AnyFunction[]): boolean;
  customTesters?: AnyFunction[];
  utils: { iterableEquality: AnyFunction };
}

/** Not through a call of `expect`, which would count as an assertion. */
export const equalityOf =
  (expect: { anything(): unknown }) =>
  (actual: unknown, expected: unknown): boolean => {
    const context = (
      expect.anything() as { getMatcherContext(): MatcherContext }
    ).getMatcherContext();
    return context.equals(expected, actual, [
      ...(context.customTesters ?? []),
      context.utils.iterableEquality,
    ]);
  };
