import {
  IndirectionsError,
  isFunction,
  isObject,
  preview,
  quote,
  suggestNearest,
} from '@indirections/runtime/for-all';
import { isDeepStrictEqual, types } from './platform';
import { isLevel, LEVELS, type LogLevel, type LogRecord } from './record';
import { isError, isFields, type Fields } from './values';

/** Such as `expect.any(Number)`. */
interface Asymmetric {
  asymmetricMatch(actual: unknown): boolean;
}

type Matcher<Value> = Value | Asymmetric | ((actual: Value) => boolean);
type TextMatcher = Matcher<string> | RegExp;

/** Part of a record, or what its message must match, or a test of the whole record. */
export type LogPattern =
  | {
      level?: Matcher<LogLevel> | RegExp;
      customLevel?: TextMatcher;
      /** A string matches a substring. */
      message?: TextMatcher;
      template?: TextMatcher;
      /** May name only some of the fields, at any depth. */
      fields?: Matcher<Fields>;
      /** May name only some of the scopes, in their order. */
      scopes?: Matcher<unknown[]>;
      /** The error itself, its class, or what its message must match. */
      error?: unknown;
      logger?: TextMatcher;
      time?: Matcher<number>;
    }
  | string
  | RegExp
  | Asymmetric
  | ((record: LogRecord) => boolean);

const isAsymmetric = (value: unknown): value is Asymmetric =>
  isObject(value) && isFunction((value as Partial<Asymmetric>).asymmetricMatch);

function matchesValue(expected: unknown, actual: unknown): boolean {
  if (Object.is(expected, actual)) return true;
  if (isAsymmetric(expected)) return expected.asymmetricMatch(actual);
  if (isFunction(expected)) return Boolean(expected(actual));
  // `search` ignores the `lastIndex` that a global expression keeps.
  if (types.isRegExp(expected)) return typeof actual === 'string' && actual.search(expected) >= 0;
  if (Array.isArray(expected)) {
    return (
      Array.isArray(actual) &&
      actual.length === expected.length &&
      expected.every((item, index) => matchesValue(item, actual[index]))
    );
  }
  if (!isFields(expected)) return isDeepStrictEqual(expected, actual);
  return (
    isObject(actual) &&
    Object.entries(expected).every(([key, item]) => matchesValue(item, (actual as Fields)[key]))
  );
}

const matchesText = (expected: unknown, actual: unknown): boolean =>
  typeof expected === 'string' ? String(actual).includes(expected) : matchesValue(expected, actual);

function matchesScopes(expected: unknown, actual: unknown): boolean {
  if (!Array.isArray(expected) || expected.length === 0) return matchesValue(expected, actual);
  let found = 0;
  for (const scope of actual as unknown[]) {
    if (found < expected.length && matchesValue(expected[found], scope)) found++;
  }
  return found === expected.length;
}

function matchesError(expected: unknown, actual: unknown): boolean {
  if (actual === undefined)
    return expected === undefined || (isAsymmetric(expected) && expected.asymmetricMatch(actual));
  // An error class has a `message` on its prototype, which a predicate has not.
  if (isFunction(expected) && isObject(expected.prototype) && 'message' in expected.prototype) {
    return actual instanceof expected;
  }
  const isText = typeof expected === 'string' || types.isRegExp(expected);
  return isText
    ? isError(actual) && matchesText(expected, actual.message)
    : matchesValue(expected, actual);
}

const MATCHERS = new Map<string, (expected: unknown, actual: unknown) => boolean>([
  ['level', matchesValue],
  ['customLevel', matchesValue],
  ['message', matchesText],
  ['template', matchesValue],
  ['fields', matchesValue],
  ['scopes', matchesScopes],
  ['error', matchesError],
  ['logger', matchesValue],
  ['time', matchesValue],
]);

export function expectLevel(level: unknown): asserts level is LogLevel {
  if (isLevel(level)) return;
  throw new IndirectionsError(
    `${preview(level)} is not a level. The levels are ${LEVELS.join(', ')}.`,
  );
}

/** Refuses a misspelt pattern, which would make a check for zero records pass. */
export function compilePattern(pattern: LogPattern): (record: LogRecord) => boolean {
  if (typeof pattern === 'string' || types.isRegExp(pattern))
    return compilePattern({ message: pattern });
  if (isFunction(pattern) || isAsymmetric(pattern))
    return (record) => matchesValue(pattern, record);
  if (!isFields(pattern)) {
    throw new IndirectionsError(
      `A pattern is part of a record, a text, a regular expression or a predicate, but got ${preview(pattern)}.`,
    );
  }
  if (typeof pattern.level === 'string') expectLevel(pattern.level);
  const checks = Object.entries(pattern).map(([key, expected]) => {
    const matches = MATCHERS.get(key);
    if (matches) return (record: LogRecord) => matches(expected, record[key as keyof LogRecord]);
    throw new IndirectionsError(
      `A record has no ${quote(key)}.${suggestNearest(key, MATCHERS.keys(), 1)} Logged values go under \`fields\`.`,
    );
  });
  return (record) => checks.every((check) => check(record));
}
