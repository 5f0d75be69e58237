// Finds out whether a value belongs to the platform or to a package, and under what name.
import { latestModules } from '../calls/loads';
import type { AnyFunction } from '../protocol/hub';
import { nodeModule } from '../support/platform';
import { quote } from '../support/preview';
import {
  attempt,
  getOwnPropertyDescriptor,
  isFunction,
  isNamespace,
  isObject,
  isPlainObject,
  nameOf,
  ownPrototypeChainOf,
  ownValue,
  unwrapInterop,
} from '../support/reflect';
import { unpatched } from './patch';
import type { Label } from '../calls/model';

/** A global object, a module of Node or a package. */
export interface Provider {
  name: string;
  owner: object;
}

export interface Origin extends Label {
  /** Where it is kept, if that is known. */
  place?: { owner: object; key: string };
}

// Left out: modules that warn or change the process when they load.
const NODE_MODULES = `fs fs/promises os path crypto child_process util timers timers/promises http
  https net url events stream stream/promises zlib dns dns/promises readline readline/promises
  assert buffer querystring tls tty dgram http2 perf_hooks worker_threads v8 vm module
  stream/consumers string_decoder async_hooks diagnostics_channel cluster`.split(/\s+/);

// Reading any other getter of the global object may warn or have effects.
const SAFE_GETTERS = /^(?:[A-Z]|(?:process|crypto|performance|console|navigator|fetch)$)/;

export function memberLabel(ownerName: string, key: PropertyKey): Label {
  const name = String(key);
  if (ownerName === 'globalThis') return { id: name, spelling: name };
  const variable = ownerName.replace(/^.*\/(?!promises$)/, '').replace('/', '.');
  return {
    id: `${ownerName}.${name}`,
    spelling: `${variable}, ${typeof key === 'string' ? quote(key) : name}`,
  };
}

function* builtinProviders(): Generator<Provider> {
  yield { name: 'globalThis', owner: globalThis };
  const hasDom = 'document' in globalThis;
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    const owner: unknown =
      hasDom || SAFE_GETTERS.test(name)
        ? attempt((): unknown => Reflect.get(globalThis, name))
        : ownValue(globalThis, name);
    if (isObject(owner) && owner !== globalThis) yield { name, owner };
  }
  for (const name of NODE_MODULES) {
    const owner = attempt(() => nodeModule(name));
    if (isObject(owner)) yield { name, owner };
  }
}

/** The globals, Node's modules, and the objects that those hold, such as `http.globalAgent`. */
export function builtinValues(): Set<unknown> {
  const owners = Array.from(builtinProviders(), ({ owner }) => owner);
  const held = owners.flatMap((owner) =>
    owner === globalThis
      ? []
      : Object.keys(owner).map((key) => attempt(() => ownValue(owner, key))),
  );
  return new Set([...owners, ...held]);
}

/** What instrumented modules import from packages. */
export function* packageImports(): Generator<Provider & { whole: boolean }> {
  for (const module of latestModules()) {
    for (const [index, { name, from, whole = false }] of module.bindings.entries()) {
      const owner = from === undefined ? undefined : attempt(() => module.read(index));
      if (isObject(owner)) yield { name: whole ? from! : `${from!}.${name}`, owner, whole };
    }
  }
}

function keyHolding({ owner }: Provider, fn: AnyFunction): string | undefined {
  const holds = (value: unknown): boolean => isFunction(value) && unpatched(value) === fn;
  const lazy = owner === globalThis || isNamespace(owner);
  for (const holder of ownPrototypeChainOf(owner)) {
    for (const key of Object.getOwnPropertyNames(holder)) {
      const descriptor = getOwnPropertyDescriptor(holder, key);
      const mayRead = descriptor?.get && (key === nameOf(fn) || (lazy && owner !== globalThis));
      const value: unknown = mayRead
        ? attempt((): unknown => Reflect.get(owner, key))
        : descriptor?.value;
      if (key !== 'constructor' && holds(value)) return key;
    }
  }
  return undefined;
}

function originAmong(providers: Iterable<Provider>, fn: AnyFunction): Origin | undefined {
  for (const provider of providers) {
    const { name, owner } = provider;
    if (owner === fn) return { id: name, spelling: name.replace(/^.*[./]/, '') };
    const key = keyHolding(provider, fn);
    if (key !== undefined) {
      return { ...memberLabel(name, key), place: { owner: unwrapInterop(owner), key } };
    }
  }
  return undefined;
}

export const builtinOrigin = (fn: AnyFunction): Origin | undefined =>
  originAmong(builtinProviders(), fn);

export const knownOrigin = (fn: AnyFunction): Origin | undefined =>
  builtinOrigin(fn) ?? originAmong(packageImports(), fn);

/** For a method of a class that the platform or a package has. */
export function methodOrigin(fn: AnyFunction): Origin | undefined {
  for (const { name, owner } of [...builtinProviders(), ...packageImports()]) {
    const prototype = isFunction(owner) ? ownValue(owner, 'prototype') : undefined;
    const provider = isObject(prototype) && { name: `${name}.prototype`, owner: prototype };
    const found = provider && originAmong([provider], fn);
    if (found) return found;
  }
  return undefined;
}

/** The package that instrumented code imports `owner` from, as a whole. */
export function wholePackage(owner: object): string | undefined {
  for (const provider of packageImports()) {
    if (provider.whole && unwrapInterop(provider.owner) === owner) return provider.name;
  }
  return undefined;
}

/** The name of `owner`, where it is a global, a module of Node or a function of one. */
export function builtinName(owner: object): string | undefined {
  const inner = isNamespace(owner) ? attempt((): unknown => Reflect.get(owner, 'default')) : owner;
  for (const provider of builtinProviders()) {
    if (provider.owner === owner || provider.owner === inner) return provider.name;
  }
  return isFunction(owner) ? builtinOrigin(owner)?.id : undefined;
}

/** The name of the package whose exports object `owner` is. */
export const packageName = (owner: object): string | undefined =>
  isPlainObject(owner) ? wholePackage(owner) : undefined;
