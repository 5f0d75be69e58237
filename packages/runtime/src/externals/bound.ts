// Finds the function that another was made from by `bind` or `promisify`.
import { hub } from '../support/meeting';
import type { AnyFunction, Copy } from '../protocol/hub';
import { nodeModule } from '../support/platform';
import { apply, attempt, builtInNameOf, isFunction, nameOf, ownValue } from '../support/reflect';
import { boundParts, capturedValues } from '../support/inspector';

export const PROMISIFIED = Symbol.for('nodejs.util.promisify.custom');

const inspected = new WeakSet<object>();

function discoverBound(fn: AnyFunction): Copy | undefined {
  const parts = boundParts(fn);
  /* eslint-disable-next-line @typescript-eslint/unbound-method -- only used through `apply` */
  return parts && { maker: fn.bind, receiver: parts.target, args: parts.bound };
}

/** Node's `promisify` gives a closure over its source, unless the source brings its own promise form. */
function discoverPromisified(fn: AnyFunction, namesakes: AnyFunction[]): Copy | undefined {
  const { promisify: maker } = nodeModule('util') as typeof import('node:util');
  const source =
    namesakes.find((other) => ownValue(other, PROMISIFIED) === fn) ??
    capturedValues(fn, 1)?.find((value) => value !== fn && isFunction(value)) ??
    namesakes.find(({ length }) => length === fn.length);
  return source ? { maker, receiver: undefined, args: [source] } : undefined;
}

/** For a copy that was made out of sight, as in a test file. Only one of `wanted` is looked for. */
function discover(fn: AnyFunction, wanted: Set<AnyFunction>): Copy | undefined {
  const name = nameOf(fn);
  const isBound = name.startsWith('bound ');
  if ((!isBound && ownValue(fn, PROMISIFIED) !== fn) || inspected.has(fn)) return undefined;
  // The inspector is slow. Both makers name a copy after its source, which rules most functions out.
  const stem = name.replace(/^(?:bound )+/, '');
  const namesakes = [...wanted].filter((other) => nameOf(other) === stem);
  if (namesakes.length === 0) return undefined;
  inspected.add(fn);
  const copy = isBound ? discoverBound(fn) : discoverPromisified(fn, namesakes);
  if (copy) hub.copies.set(fn, copy);
  return copy;
}

export interface Source {
  fn: AnyFunction;
  /** Present where it was bound. */
  boundTo?: { receiver: unknown };
  /** Makes the same copy of another function. */
  copy: (other: AnyFunction) => unknown;
}

/** What `fn` is a copy of, if that is known or is one of `wanted`. */
export function sourceBehind(fn: AnyFunction, wanted: Set<AnyFunction>): Source | undefined {
  const found = hub.copies.get(fn) ?? attempt(() => discover(fn, wanted));
  if (!found) return undefined;
  const { maker, receiver, args } = found;
  // `bind` copies its receiver, and `promisify` its first argument.
  if (isFunction(receiver) && builtInNameOf(maker) === 'bind') {
    const copy = (other: AnyFunction): unknown => apply(maker, other, args);
    return { fn: receiver, boundTo: { receiver: args[0] }, copy };
  }
  const copy = (other: AnyFunction): unknown => apply(maker, receiver, [other, ...args.slice(1)]);
  return isFunction(args[0]) ? { fn: args[0], copy } : undefined;
}
