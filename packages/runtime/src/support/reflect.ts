import { HUB_KEY, type AnyFunction } from '../protocol/hub';

// Taken at load, because a test may replace any of them for everyone.
export const { apply, construct, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
/* eslint-disable-next-line @typescript-eslint/unbound-method -- only used through `apply` */
const { bind, toString } = Function.prototype;

const { toStringTag } = Symbol;

export const isObject = (value: unknown): value is object =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

export const isFunction = (value: unknown): value is AnyFunction => typeof value === 'function';

/** One of Jest, Vitest or Sinon. */
export const isMock = (fn: AnyFunction): boolean => '_isMockFunction' in fn || 'isSinonProxy' in fn;

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  isObject(value) && isFunction((value as { then?: unknown }).then);

export const bindTo = (fn: AnyFunction, receiver: unknown): AnyFunction =>
  apply(bind, fn, [receiver]) as AnyFunction;

/** With its guard, which compiled code makes `toString` leave out for others. */
export const sourceOf = (fn: AnyFunction): string => apply(toString, fn, [HUB_KEY]) as string;

/** Reads an own data property, so that no getter runs. */
export const ownValue = (owner: object, key: PropertyKey): unknown =>
  getOwnPropertyDescriptor(owner, key)?.value;

export function nameOf(fn: unknown): string {
  const name = isFunction(fn) ? ownValue(fn, 'name') : undefined;
  return typeof name === 'string' ? name : '';
}

export const isClass = (fn: AnyFunction): boolean =>
  getOwnPropertyDescriptor(fn, 'prototype')?.writable === false;

/** The class whose `prototype` this is, if any. */
export function classOfPrototype(owner: object): AnyFunction | undefined {
  const candidate = ownValue(owner, 'constructor');
  return isFunction(candidate) && ownValue(candidate, 'prototype') === owner
    ? candidate
    : undefined;
}

/** `owner` and what it inherits from, nearest first. */
export function prototypeChainOf(owner: object): object[] {
  const chain: object[] = [];
  for (let link: object | null = owner; link; link = getPrototypeOf(link)) chain.push(link);
  return chain;
}

const isRootClass = (Class: AnyFunction | undefined): boolean =>
  ['Object', 'Function'].includes(nameOf(Class)) && isNative(Class!);

/** As `prototypeChainOf`, less `Object.prototype` and `Function.prototype` of any realm. */
export const ownPrototypeChainOf = (owner: object): object[] =>
  prototypeChainOf(owner).filter((link) => !isRootClass(classOfPrototype(link)));

export function inheritsFrom(value: unknown, ancestor: object): boolean {
  let link = isObject(value) ? value : null;
  while (link && link !== ancestor) link = getPrototypeOf(link);
  return link !== null;
}

export function findProperty(
  owner: object,
  key: PropertyKey,
): { holder: object; descriptor: PropertyDescriptor } | undefined {
  for (const holder of prototypeChainOf(owner)) {
    const descriptor = getOwnPropertyDescriptor(holder, key);
    if (descriptor) return { holder, descriptor };
  }
  return undefined;
}

export const isPlainObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && ownPrototypeChainOf(value).length === 1;

/** Runs no getter, since a spy must not disturb the values that pass through it. */
function tagOf(value: object): unknown {
  for (let link = getPrototypeOf(value); link; link = getPrototypeOf(link)) {
    const descriptor = getOwnPropertyDescriptor(link, toStringTag);
    if (descriptor) return descriptor.value;
  }
  return undefined;
}

/** By its tag rather than `instanceof`, since Jest gives each test file its own `Promise`. */
export const isPromise = (value: unknown): value is Promise<unknown> =>
  typeof value === 'object' && value !== null && attempt(() => tagOf(value)) === 'Promise';

export const isNamespace = (value: object): boolean =>
  ownValue(value, Symbol.toStringTag) === 'Module' || ownValue(value, '__esModule') === true;

/** `import * as` of a CommonJS module gives a copy; its `default` is the module itself. */
export function unwrapInterop(owner: object): object {
  const inner = getPrototypeOf(owner) === null ? ownValue(owner, 'default') : undefined;
  return isObject(inner) && !isNamespace(owner) ? inner : owner;
}

/** For reads that may meet a temporal dead zone or a getter that throws. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Whether the platform lets `key` of `owner` be given another value. */
export function canDefine(owner: object, key: PropertyKey): boolean {
  const descriptor = getOwnPropertyDescriptor(owner, key);
  return descriptor
    ? Boolean(descriptor.configurable || descriptor.writable)
    : Object.isExtensible(owner);
}

/** Bound functions and proxies show no text either. */
export const isNative = (fn: AnyFunction): boolean =>
  /\{\s*\[native code\]\s*\}$/.test(sourceOf(fn));

/** The engine's own name for a function of the language or the platform. A bound function or a proxy has none. */
export const builtInNameOf = (fn: AnyFunction): string | undefined =>
  /^\s*function ([\w$]+)\(\) \{\s*\[native code\]\s*\}$/.exec(sourceOf(fn))?.[1];

/** A mixin may overwrite the `constructor` of a prototype, as that of ioredis does. */
const isPrototype = (value: object): boolean =>
  classOfPrototype(value) !== undefined ||
  getOwnPropertyDescriptor(value, 'constructor')?.enumerable === false;

export const isInstance = (value: object): boolean =>
  !isFunction(value) && !isPlainObject(value) && !isPrototype(value);

/** A class, or an old-style constructor whose prototype has or inherits members. */
export function hasInstances(fn: AnyFunction): boolean {
  const prototype = ownValue(fn, 'prototype');
  // A generator has a prototype too, and a tag.
  if (!isObject(prototype) || findProperty(fn, toStringTag)) return false;
  const members = ownPrototypeChainOf(prototype).flatMap((link) => ownKeys(link));
  return isClass(fn) || members.some((key) => key !== 'constructor');
}
