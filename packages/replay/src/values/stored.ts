// A value as a recording holds it. docs/replay.md describes the format.
import { IndirectionsError, printable } from '@indirections/runtime/for-all';
import { isLiveNode } from '../calls/model';

export type Stored = null | boolean | number | string | Stored[] | Fields;

/** With the key `$`, it stands for a value that JSON lacks. */
export interface Fields {
  [key: string]: Stored;
}

/** The keys that lead to a part of a value. */
export type Path = (string | number)[];

export const REDACTED = '[redacted]';

/** Instances that lack a field in a replay. As an argument, each is known by its class alone. */
export const partlyStored = new WeakSet<object>();

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const pathText = ([first, ...rest]: Path): string =>
  printable(
    `${first}${rest.map((key) => (/^[a-z_$][\w$]*$/i.test(String(key)) ? `.${key}` : `[${JSON.stringify(key)}]`)).join('')}`,
  );

/** A value or a call that a later run could not be given faithfully. */
export class Unstorable extends IndirectionsError {
  constructor(path: Path, what: string) {
    super(`${pathText(path)} ${what}`);
  }
}

/** By definition, so that a key such as `__proto__` stays a key and no setter runs. */
export function define(owner: object, key: string, value: unknown, enumerable = true): void {
  Object.defineProperty(owner, key, { value, enumerable, writable: true, configurable: true });
}

const numbers = new WeakMap<object, number>();
let nodesSoFar = 0;

function comparable(part: Fields): unknown {
  if (!isLiveNode(part))
    return Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)));
  if (!numbers.has(part)) numbers.set(part, nodesSoFar++);
  return { $: 'same', handle: numbers.get(part) };
}

/** The same text for values that differ only in the order of their keys. A handle equals only itself. */
export const canonical = (value: Stored): string =>
  JSON.stringify(value, (_, part: unknown) => (isFields(part) ? comparable(part) : part));
