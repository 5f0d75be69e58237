import {
  classOfPrototype,
  isPlainObject,
  ownPrototypeChainOf,
  ownValue,
} from '@indirections/runtime/for-all';
import { internals } from '@indirections/runtime/for-extensions';
import { format, isDeepStrictEqual, types } from './platform';

export type Fields = Record<string, unknown>;

export const isError = (value: unknown): value is Error =>
  value instanceof Error || types.isNativeError(value);

export const isFields = (value: unknown): value is Fields => isPlainObject(value);

/** As console renders its arguments, but with an error's message in place of its stack. */
export const render = (args: unknown[]): string =>
  format(args.map((value) => (isError(value) ? `${value.name}: ${value.message}` : value)));

/** Runs no getter, as console runs none. */
export const fieldsAmong = (args: unknown[]): Fields =>
  args
    .filter(isFields)
    .reduce((all, each) => Object.defineProperties(all, loosened(snapshot(each))), {});

const loosened = (fields: Fields): PropertyDescriptorMap =>
  Object.fromEntries(
    Object.entries(Object.getOwnPropertyDescriptors(fields)).map(([key, descriptor]) => [
      key,
      { ...descriptor, configurable: true },
    ]),
  );

/** The scopes as the logger wrote them, where a format or a hook turned `given` into `written`. */
export function asWritten(scopes: Fields[], given: Fields, written: Fields): Fields[] {
  const isKept = (key: string): boolean => isDeepStrictEqual(given[key], written[key]);
  const shown = scopes.map((scope) =>
    Object.entries(scope)
      .filter(([key]) => key in written)
      .map(([key, value]): [string, unknown] => [key, isKept(key) ? value : written[key]]),
  );
  return shown.map((entries) => snapshot(Object.fromEntries(entries))).filter(hasEntries);
}

/** Its methods would throw on a copy. */
const hasPrivateState = (value: object): boolean =>
  ownPrototypeChainOf(value).some((link) => {
    const Class = classOfPrototype(link);
    return Class !== undefined && internals.hasPrivateState(Class);
  });

/** A deep copy, so that a record keeps what was true when it was logged. */
export function snapshot<Value>(value: Value, copies = new Map<unknown, unknown>()): Value {
  if (typeof value !== 'object' || value === null || isError(value)) return value;
  if (copies.has(value)) return copies.get(value) as Value;
  if (types.isDate(value)) return new Date(value) as Value;
  const remember = <Copy>(copy: Copy): Copy => (copies.set(value, copy), copy);
  if (types.isMap(value)) {
    const copy = remember(new Map());
    value.forEach((item, key) => copy.set(key, snapshot(item, copies)));
    return copy as Value;
  }
  if (types.isSet(value)) {
    const copy = remember(new Set());
    value.forEach((item) => copy.add(snapshot(item, copies)));
    return copy as Value;
  }
  // A class may keep its state where no copy can reach it.
  const keys = Object.keys(value);
  const isCopyable =
    Array.isArray(value) ||
    isFields(value) ||
    (keys.length > 0 && !ArrayBuffer.isView(value) && !hasPrivateState(value));
  if (!isCopyable) return value;
  const copy = remember(
    (Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value) as object)) as Fields,
  );
  for (const key of keys) {
    const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
    if ('value' in descriptor) descriptor.value = snapshot<unknown>(descriptor.value, copies);
    Object.defineProperty(copy, key, descriptor);
  }
  return copy as Value;
}

/** The entries of `inner` that `outer` lacks, or has with another value. */
export const addedTo = (outer: Fields, inner: Fields): Fields =>
  Object.fromEntries(
    Object.entries(inner).filter(([key, value]) => !isDeepStrictEqual(outer[key], value)),
  );

export const without = (fields: Fields, keys: unknown[]): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([key]) => !keys.includes(key)));

export const hasEntries = (fields: Fields): boolean => Object.keys(fields).length > 0;

/** The error among a call's arguments, or in the usual fields of one. */
export function errorAmong(args: unknown[]): unknown {
  const held = args
    .filter(isFields)
    .flatMap((each) => [ownValue(each, 'err'), ownValue(each, 'error')]);
  return [...args, ...held].find(isError);
}
