// Turns the scope of a default behaviour, or an exception from it, into aims.
import { Rank, type Aim, type LoadedModule } from '../calls/model';
import { builtinName, builtinOrigin, wholePackage } from '../externals/origins';
import { unpatched } from '../externals/patch';
import { siteOf, variableHolding } from '../modules';
import type { AnyFunction } from '../protocol';
import { IndirectionsError } from '../support/errors';
import { isProxy } from '../support/platform';
import { preview } from '../support/preview';
import {
  attempt,
  classOfPrototype,
  getOwnPropertyDescriptor,
  isClass,
  isFunction,
  isNamespace,
  isObject,
  isPlainObject,
  ownPrototypeChainOf,
  ownValue,
  unwrapInterop,
} from '../support/reflect';
import { aimAtSelector } from './by-id';
import {
  aimAtHidden,
  aimAtProperty,
  describeOwner,
  isInstance,
  ownerName,
  type Owner,
} from './by-member';
import { aimAtObject, aimAtPackage, packageOf } from './by-receiver';
import { aimAtComponent, aimAtFunction, aimAtGuarded } from './by-value';
import { aimAtMadeFunctions } from './by-variable';
import { findMember, hiddenMembers, visibleMembers, type Property } from './members';

/** A scope takes in what can be reached, and passes over the rest. */
function isReachable({ value, provider }: Owner, { holder, key, access, fn }: Property): boolean {
  const site = siteOf(unpatched(fn));
  if (site) return !site.unguarded;
  if (provider !== undefined) return access === 'value';
  if (isNamespace(value)) return false;
  const { configurable, writable } = getOwnPropertyDescriptor(holder, key) ?? {};
  // A bound method ends in the guard of the method beneath.
  const isBinding = holder === value && isInstance(value) && /^bound /.test(fn.name);
  return !isBinding && Boolean(configurable || writable);
}

function aimAtMembers(owner: Owner, seen: Set<object>): Aim[] {
  const { value, rank, provider } = owner;
  const members = visibleMembers(value);
  // Node's modules keep some members behind lazy getters.
  const lazy = members.flatMap(({ key, access }) =>
    provider !== undefined && access === 'get' && /^[A-Z]/.test(String(key))
      ? (findMember(value, key) ?? [])
      : [],
  );
  const aims = [
    ...[...members, ...lazy]
      .filter((member) => isReachable(owner, member))
      .flatMap((member) => aimAtProperty(owner, member, {})),
    ...hiddenMembers(value)
      .filter(({ site }) => !site.unguarded)
      .map((hidden) => aimAtHidden(owner, hidden)),
  ];
  if (!isPlainObject(value) || classOfPrototype(value)) return aims;
  return [...aims, ...nestedIn(owner).flatMap((inner) => aimAtValue(inner, rank, seen))];
}

/** `api.users` in `api`, `fs.promises` in `fs`, and the classes and objects a module exports. */
function nestedIn({ value, provider }: Owner): object[] {
  return Object.keys(value).flatMap((key) => {
    const mayRead = isNamespace(value) || (provider !== undefined && key === 'promises');
    const inner = mayRead ? attempt((): unknown => Reflect.get(value, key)) : ownValue(value, key);
    return isPlainObject(inner) || siteOf(inner)?.kind === 'constructor' ? [inner as object] : [];
  });
}

function aimAtCallable(fn: AnyFunction, outerRank: number | undefined, seen: Set<object>): Aim[] {
  const site = siteOf(fn);
  const ownerRank = outerRank ?? Rank.owner;
  const rank =
    outerRank ?? (isClass(fn) || site?.kind === 'constructor' ? Rank.owner : Rank.function);
  let itself: Aim[];
  if (!site) itself = aimAtFunction(fn, {}).map((aim) => ({ ...aim, rank }));
  else itself = site.unguarded && site.kind === 'constructor' ? [] : [aimAtGuarded(fn, site, rank)];
  // The prototypes of built-ins serve the runner too.
  const prototype = site || !builtinOrigin(fn) ? ownValue(fn, 'prototype') : undefined;
  const hasInstances = isObject(prototype) && ownPrototypeChainOf(prototype).some(classOfPrototype);
  // What a wrapper was given has the name of the wrapper's variable.
  const { module, name } = (site ? undefined : variableHolding(fn)) ?? {};
  const inside: Aim[] = module
    ? [
        {
          rank,
          path: module.path,
          covers: (each) => each.name === name && each.module.path === module.path,
        },
      ]
    : [];
  return [
    ...itself,
    ...inside,
    ...aimAtMembers(describeOwner(fn, ownerRank), seen),
    ...(hasInstances ? aimAtMembers(describeOwner(prototype, ownerRank), seen) : []),
  ];
}

/** The files whose every exported function is in `namespace`: its own, and those of `export *`. */
function filesOf(namespace: object): LoadedModule[] {
  const values = new Set<unknown>(visibleMembers(namespace).map(({ fn }) => fn));
  const modules = new Set([...values].flatMap((value) => siteOf(value)?.module ?? []));
  return [...modules].filter((module) =>
    module.bindings.every(({ exported }, index) => {
      const value = exported && attempt(() => module.read(index));
      return !isFunction(value) || values.has(value);
    }),
  );
}

function aimAtNamespace(namespace: object, seen: Set<object>): Aim[] {
  const files = filesOf(namespace).map(({ path }): Aim => ({
    rank: Rank.selector,
    path,
    covers: (site) => site.module.path === path,
    variables: (module, isSpared) =>
      aimAtMadeFunctions(module, Rank.selector, (name) => !isSpared(name)),
  }));
  const owner = describeOwner(namespace, Rank.selector);
  const aims = [...files, ...aimAtMembers(owner, seen)];
  if (aims.length > 0) return aims;
  // A package that no loaded code imports yet, or else a file without guards, which throws.
  return visibleMembers(namespace).flatMap((member) => aimAtProperty(owner, member, {}));
}

/** `outerRank` is that of the module or object in which `value` was found. */
function aimAtValue(value: object, outerRank: number | undefined, seen: Set<object>): Aim[] {
  if (seen.has(value)) return [];
  seen.add(value);
  if (isFunction(value)) return aimAtCallable(unpatched(value), outerRank, seen);
  if (isNamespace(value)) return aimAtNamespace(value, seen);
  const owner = describeOwner(value, outerRank ?? (isInstance(value) ? Rank.instance : Rank.owner));
  return aimAtMembers(
    owner.provider === undefined ? owner : { ...owner, rank: outerRank ?? Rank.selector },
    seen,
  );
}

/** The members of one instance. It may have none. */
export const aimAtInstance = (instance: object): Aim[] =>
  aimAtMembers({ value: instance, rank: Rank.instance, provider: undefined }, new Set([instance]));

/** What a library's object or a whole package has beyond the properties that can be listed. */
function aimAtLibrary(value: object): Aim[] {
  if (siteOf(value) || builtinName(value) !== undefined || classOfPrototype(value)) return [];
  const members = visibleMembers(value);
  if (members.some(({ fn }) => siteOf(unpatched(fn))) || hiddenMembers(value).length > 0) return [];
  const imported = wholePackage(value);
  const isExports = imported !== undefined || isNamespace(value);
  const exported = isExports
    ? Object.keys(value).map((key) => attempt((): unknown => Reflect.get(value, key)))
    : [];
  // An entry such as `lodash/fp` is not the whole package.
  const sample = [value, ...exported].find(isFunction);
  const name =
    isExports && sample && !/^(?:@[^/]+\/)?[^@/]+\//.test(imported ?? '')
      ? packageOf(sample)
      : undefined;
  if (name !== undefined) return aimAtPackage(name, [value, ...exported], Rank.selector);
  const owner = describeOwner(value, isInstance(value) ? Rank.instance : Rank.owner);
  return members.length > 0 || isProxy(value) || isInstance(value)
    ? [aimAtObject(value, owner.rank, ownerName(owner))]
    : [];
}

export function aimAtScope(scope: unknown): Aim[] {
  if (Array.isArray(scope)) return scope.flatMap(aimAtScope);
  if (typeof scope === 'string') return [aimAtSelector(scope)];
  const value = isObject(scope) ? unwrapInterop(scope) : undefined;
  const aims = value
    ? (aimAtComponent(value) ?? [
        ...aimAtValue(value, undefined, new Set()),
        ...aimAtLibrary(value),
      ])
    : [];
  if (aims.length > 0) return aims;
  throw new IndirectionsError(
    `${preview(scope)} has no function that can be reached. A scope is a selector, a function, ` +
      'a class, an instance, an object with methods, a module namespace, or a list of them.',
  );
}
