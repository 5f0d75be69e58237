import { forMatcher } from '@indirections/runtime/for-runners';
import type { AnyFunction } from '@indirections/runtime/protocol';
import { CALL_MATCHER } from '../matchers';

type Matchers = Record<string, AnyFunction>;

/** So that they take a spied function for its Indirection. `expect.extend` would change their stacks. */
export function extendCallMatchers(): void {
  const shared = Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')) as
    { matchers: Matchers } | undefined;
  const matchers = shared?.matchers ?? {};
  for (const [name, real] of Object.entries(matchers)) {
    if (!CALL_MATCHER.test(name)) continue;
    matchers[name] = new Proxy(real, {
      apply: (_, context, given: unknown[]): unknown =>
        real.apply(context, forMatcher(name, given)),
    });
  }
}
