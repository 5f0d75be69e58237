// The first test that needs a fixture of the file or the worker sets it off, but does not own it.
import { isFunction, isObject, type AnyFunction } from '@indirections/runtime/for-all';
import { runFor } from '@indirections/runtime/for-hosts';
import { expectTeardown } from './file-end';

const WATCHED = Symbol.for('indirections.fixtures');

/** By name. A fixture that overrides another has its scope. */
type Scopes = Map<string, unknown>;

function lasting(scopes: Scopes, name: string, fixture: unknown, options?: unknown): unknown {
  if (isObject(options)) scopes.set(name, Reflect.get(options, 'scope'));
  const scope = scopes.get(name);
  if (!isFunction(fixture) || (scope !== 'file' && scope !== 'worker')) return fixture;
  // It settles after its teardown.
  const run = (...args: unknown[]): unknown =>
    new Promise((resolve) => resolve(runFor(scope, (): unknown => fixture(...args)))).finally(
      scope === 'file' ? expectTeardown() : undefined,
    );
  // Vitest reads from its text which others it needs.
  return Object.assign(run, { toString: () => fixture.toString() });
}

/** Takes `({ name: [fixture, options] })`, `(name, options, fixture)` and their shorter forms. */
function withLifetimes(scopes: Scopes, [first, ...rest]: unknown[]): unknown[] {
  if (typeof first === 'string') {
    return [first, ...rest.slice(0, -1), lasting(scopes, first, rest.at(-1), rest.at(-2))];
  }
  const entries = Object.entries(first as object).map(([name, given]: [string, unknown]) => {
    if (!Array.isArray(given)) return [name, lasting(scopes, name, given)];
    const [fixture, ...more] = given as unknown[];
    return [name, isFunction(fixture) ? [lasting(scopes, name, fixture, more[0]), ...more] : given];
  });
  return [Object.fromEntries(entries), ...rest];
}

export function watchFixtures(test: object, inherited?: Scopes): void {
  if (Object.hasOwn(test, WATCHED)) return;
  Object.defineProperty(test, WATCHED, { value: true });
  for (const key of ['extend', 'override']) {
    const real = Reflect.get(test, key) as AnyFunction | undefined;
    if (!real) continue;
    Reflect.set(test, key, function (this: unknown, ...args: unknown[]): unknown {
      const scopes = new Map(inherited);
      const made: unknown = real.apply(this, withLifetimes(scopes, args));
      if (isFunction(made)) watchFixtures(made, scopes);
      return made;
    });
  }
}
