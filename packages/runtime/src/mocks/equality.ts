import { hub } from '../support/meeting';
import { getPrototypeOf, isFunction, isObject } from '../support/reflect';

type Fields = Record<PropertyKey, unknown>;

const tagOf = (value: unknown): string => Object.prototype.toString.call(value);

/** As Jest compares, for a runner that has no matchers. It knows Sinon's matchers too. */
function isAlike(actual: unknown, expected: unknown, outer: [unknown, unknown][] = []): boolean {
  if (Object.is(actual, expected)) return true;
  if (!isObject(expected)) return false;
  const { asymmetricMatch, test, and } = expected as Fields;
  const matcher = asymmetricMatch ?? (isFunction(and) ? test : undefined);
  if (isFunction(matcher)) return Boolean(matcher.call(expected, actual));
  if (!isObject(actual) || isFunction(actual) || tagOf(actual) !== tagOf(expected)) return false;
  if (outer.some(([a, b]) => a === actual && b === expected)) return true;
  const same = (a: unknown, b: unknown): boolean => isAlike(a, b, [...outer, [actual, expected]]);
  const [left, right] = [actual as Fields, expected as Fields];
  const tag = tagOf(actual).slice('[object '.length, -1);
  if (tag === 'Error') return left.name === right.name && left.message === right.message;
  if (tag === 'Date') return Object.is(Number(actual), Number(expected));
  if (/^(?:RegExp|URL|String|Number|Boolean)$/.test(tag))
    return (actual as URL).toString() === (expected as URL).toString();
  if (tag === 'ArrayBuffer')
    return same(new Uint8Array(actual as never), new Uint8Array(expected as never));
  if (Symbol.iterator in actual && Symbol.iterator in expected && getPrototypeOf(actual)) {
    const [items, wanted] = [[...(actual as unknown[])], [...(expected as unknown[])]];
    const isAnyOrder = tag === 'Set' || tag === 'Map';
    const has = (item: unknown, at: number): boolean =>
      isAnyOrder ? items.some((other) => same(other, item)) : same(items[at], item);
    return items.length === wanted.length && wanted.every(has);
  }
  return Reflect.ownKeys({ ...left, ...right }).every((key) => same(left[key], right[key]));
}

/** For comparing with the calls of an arrow. */
export const withoutLastUndefined = (args: unknown[]): unknown[] =>
  args.slice(0, args.findLastIndex((value) => value !== undefined) + 1);

export function argumentsMatch(actual: unknown[], expected: unknown[]): boolean {
  const equals = hub.runner?.equals ?? isAlike;
  return (
    actual.length === expected.length && actual.every((value, at) => equals(value, expected[at]))
  );
}
