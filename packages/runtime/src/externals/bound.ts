// Finds the function that another was made from by `bind` or `promisify`.
import { hub } from '../support/meeting';
import type { AnyFunction, Copy } from '../protocol/hub';
import { nodeModule } from '../support/platform';
import { attempt, nameOf, ownValue } from '../support/reflect';
import { boundParts } from '../support/inspector';

export const PROMISIFIED = Symbol.for('nodejs.util.promisify.custom');

const inspected = new WeakSet<object>();

/** For a copy that was made out of sight, as in a test file. Only one of `wanted` is looked for. */
function discover(fn: AnyFunction, wanted: Set<AnyFunction>): Copy | undefined {
  const name = nameOf(fn);
  const isBound = name.startsWith('bound ');
  if (!isBound && (name === '' || ownValue(fn, PROMISIFIED) !== fn)) return undefined;
  const stem = name.replace(/^(?:bound )+/, '');
  const namesake = [...wanted].find((other) => nameOf(other) === stem);
  if (!namesake) return undefined;
  if (!isBound) {
    // Node's `promisify` leaves no other trace of its source than the name and the length.
    const { promisify: maker } = nodeModule('util') as typeof import('node:util');
    const isAlike = ownValue(namesake, PROMISIFIED) === fn || namesake.length === fn.length;
    return isAlike ? { maker, receiver: undefined, args: [namesake] } : undefined;
  }
  const parts = inspected.has(fn) ? undefined : boundParts(fn);
  inspected.add(fn);
  /* eslint-disable-next-line @typescript-eslint/unbound-method -- only used through `apply` */
  const copy = parts && { maker: fn.bind, receiver: parts.target, args: parts.bound };
  if (copy) hub.copies.set(fn, copy);
  return copy;
}

export const copyBehind = (fn: AnyFunction, wanted: Set<AnyFunction>): Copy | undefined =>
  hub.copies.get(fn) ?? attempt(() => discover(fn, wanted));
