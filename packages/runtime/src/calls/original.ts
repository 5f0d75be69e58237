// The real body is reached by calling the function again, with a pass that its guard honours once.
import type { AnyFunction } from '../protocol/hub';
import { IndirectionsError } from '../support/errors';
import { quote } from '../support/preview';
import { apply, isObject } from '../support/reflect';
import type { Invocation, Site } from './model';
import { callAgain } from './stacks';

interface Pass {
  site: Site;
  args: unknown[];
  /** The object under construction, once it is known. */
  instance: unknown;
}

let pass: Pass | undefined;

function withPass(site: Site, args: unknown[], run: () => unknown): unknown {
  const outer = pass;
  // An idle guard would not use the pass up.
  pass = site.armed.length > 0 ? { site, args, instance: undefined } : undefined;
  try {
    return run();
  } finally {
    pass = outer;
  }
}

function sameArguments(expected: unknown[], given: ArrayLike<unknown>): boolean {
  for (let index = 0; index < expected.length; index++) {
    if (!Object.is(expected[index], given[index])) return false;
  }
  return expected.length === given.length;
}

/**
 * Field initialisers and parameter defaults run ahead of the guard and may call the same
 * function. Such a call is told from the awaited one by its instance or its arguments.
 */
export function holdsPass(site: Site, receiver: unknown, args?: ArrayLike<unknown>): boolean {
  if (pass?.site !== site) return false;
  if (site.kind === 'constructor' && receiver) return (pass.instance ??= receiver) === receiver;
  return !site.earlyDefaults || !args || sameArguments(pass.args, args);
}

export function usePass(): void {
  pass = undefined;
}

/** A generator meets its guard at the first `next()`, so that is when it needs the pass. */
function passAtFirstStep(site: Site, args: unknown[], generator: Generator): Generator {
  /* eslint-disable-next-line @typescript-eslint/unbound-method -- only used through `apply` */
  const { next } = generator;
  let started = false;
  const step = (...sent: unknown[]): unknown => {
    if (started) return apply(next, generator, sent);
    started = true;
    return withPass(site, args, () => apply(next, generator, sent));
  };
  const property = { value: step, configurable: true };
  // A compiled generator may have a `next` that cannot be redefined.
  return Reflect.defineProperty(generator, 'next', property)
    ? generator
    : (Object.create(generator, { next: property }) as Generator);
}

export function callOriginal(
  { site, self, receiver }: Invocation,
  args: unknown[],
  newTarget: AnyFunction | undefined,
): unknown {
  if (!self) {
    throw new IndirectionsError(
      `The original of ${quote(site.id)} is out of reach: a decorator took its place, or it was ` +
        'called on an object of another class. Use wrap(owner, key, body) or replace instead.',
    );
  }
  if (site.generator && !newTarget)
    return passAtFirstStep(site, args, apply(self, receiver, args) as Generator);
  return withPass(site, args, () => callAgain(self, receiver, args, newTarget));
}

/** What an old-style constructor's `original` gives: the instance, as `new` would. */
export const asInstance = (returned: unknown, receiver: unknown): unknown =>
  isObject(returned) ? returned : receiver;
