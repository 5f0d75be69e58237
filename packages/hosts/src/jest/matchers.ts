import { forMatcher } from '@indirections/runtime/for-hosts';
import { CALL_MATCHER } from '../common/matchers';
import { findMatchers } from './private';

/** So that they take a spied function for its Indirection. `expect.extend` would change their stacks. */
export function extendCallMatchers(): void {
  const matchers = findMatchers() ?? {};
  for (const [name, real] of Object.entries(matchers)) {
    if (!CALL_MATCHER.test(name)) continue;
    matchers[name] = new Proxy(real, {
      apply: (_, context, given: unknown[]): unknown =>
        real.apply(context, forMatcher(name, given)),
    });
  }
}
