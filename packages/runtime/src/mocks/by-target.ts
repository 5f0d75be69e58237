// `jest.spyOn` puts its mock in the function's place, so tests go on with `expect(mod.f)` and
// `mod.f.mockReturnValue(…)`. Here the function stays, and has to lead to its Indirection.
import { undisturbed } from '../support/bookkeeping';
import type { Rule } from '../calls/model';
import { currentPosition, sees } from '../contexts/context';
import { patchBehind, unpatched } from '../externals/patch';
import { isSubstituteOf, knownExternalSite } from '../externals/substitutes';
import { guardOf } from '../calls/loads';
import type { AnyFunction } from '../protocol/hub';
import { IndirectionsError } from '../support/errors';
import { overlay } from '../support/overlay';
import { printable } from '../support/preview';
import { isFunction, isMock, nameOf } from '../support/reflect';
import { withoutLastUndefined } from './equality';

const rulesByIndirection = new WeakMap<object, Rule>();

export function rememberRule(rule: Rule): void {
  rulesByIndirection.set(rule.handle!.indirection, rule);
}

/** The newest that the calling code can see. */
function ruleOn(fn: AnyFunction): Rule | undefined {
  const real = unpatched(fn);
  const { flow } = currentPosition();
  const rules = [guardOf(real), ...(patchBehind(fn)?.sites ?? []), knownExternalSite(real)]
    .flatMap((site) => (site?.armed ?? []).map((armed) => ({ ...armed, site: site! })))
    .filter(({ rule }) => rule.handle && rule.action.kind !== 'default' && sees(flow, rule.context))
    .filter(
      ({ rule, aim, site }) =>
        aim.accepts?.({ site, self: real, receiver: rule.handle!.owner }) ?? true,
    )
    .sort((a, b) => b.rule.serial - a.rule.serial);
  const owners = new Set(
    rules.filter(({ aim }) => aim.accepts).map(({ rule }) => rule.handle!.owner),
  );
  if (owners.size <= 1) return rules[0]?.rule;
  throw new IndirectionsError(
    `Several objects share the function ${printable(nameOf(real))}, and each has a setting for it. ` +
      'Use what spy or replace returned in its place.',
  );
}

/** A mock that is passed a replaced function gets its stand-in, which a matcher is to take for the function. */
function asPassedTo(mock: unknown, expected: unknown): unknown {
  if (!isFunction(expected) || !isFunction(mock) || !isMock(mock)) return expected;
  const { calls = [] } = (mock as { mock?: { calls?: unknown[][] } }).mock ?? {};
  return calls.flat().find((passed) => isSubstituteOf(expected, passed)) ?? expected;
}

/** What to give a call matcher in place of `[received, ...expected]`. */
export function forMatcher(matcher: string, given: unknown[]): unknown[] {
  const resolve = (value: unknown): unknown =>
    // Another tool's mock keeps its own count.
    isFunction(value) && (!isMock(value) || patchBehind(value))
      ? (ruleOn(value)?.handle!.indirection ?? value)
      : value;
  return undisturbed(() => {
    const received = resolve(given[0]);
    const expected = given.slice(1).map((value) => asPassedTo(received, value));
    if (/(?:Before|After)$/.test(matcher)) return [received, ...expected.map(resolve)];
    const isLoose =
      /Called\w*With$/.test(matcher) &&
      rulesByIndirection.get(received as object)?.recorder!.dropsUndefined;
    return [received, ...(isLoose ? withoutLastUndefined(expected) : expected)];
  });
}

/** For as long as `rule` lasts. Not `_isMockFunction`, by which libraries and snapshots tell a fake. */
export function lendMockMethods(fn: AnyFunction, rule: Rule): void {
  const real = unpatched(fn);
  if (isMock(real) || !Object.isExtensible(real)) return;
  for (const key of Object.getOwnPropertyNames(rule.handle!.indirection)) {
    const isLent = /^(?:mock|getMock|withImplementation|whenCalledWith)/.test(key);
    if (!isLent || 'value' in (Object.getOwnPropertyDescriptor(real, key) ?? {})) continue;
    const get = (): unknown =>
      Reflect.get((undisturbed(() => ruleOn(fn)) ?? rule).handle!.indirection, key);
    rule.watches.push(overlay(real, key, () => ({ get, configurable: true })));
  }
}
