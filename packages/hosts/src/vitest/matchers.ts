import type { AnyFunction } from '@indirections/runtime/for-all';
import { forMatcher } from '@indirections/runtime/for-hosts';
import { chai } from 'vitest';
import { CALL_MATCHER } from '../common/matchers';

const EXTENDED = Symbol.for('indirections.matchers');

/** So that they take a spied function for its Indirection. */
export function extendCallMatchers(): void {
  const { Assertion, util } = chai;
  const prototype = Assertion.prototype as object;
  if (Object.hasOwn(prototype, EXTENDED)) return;
  Object.defineProperty(prototype, EXTENDED, { value: true });
  for (const name of Object.getOwnPropertyNames(prototype).filter((key) =>
    CALL_MATCHER.test(key),
  )) {
    const real = Reflect.get(prototype, name) as AnyFunction;
    Reflect.set(prototype, name, function (this: object, ...given: unknown[]): unknown {
      const [received, ...expected] = forMatcher(name, [util.flag(this, 'object'), ...given]);
      util.flag(this, 'object', received);
      return real.apply(this, expected) as unknown;
    });
  }
}
