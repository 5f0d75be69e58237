// An object that stands for all the functions in it.
import { Rank, type LoadedModule } from '../calls/model';
import { packageOf } from '../calls/callers';
import { doubleBehind } from '../externals/fakes';
import { builtinName, builtinOrigin, wholePackage } from '../externals/origins';
import { packageExporting, packagesPassedOnBy } from '../externals/package-exports';
import { unpatched } from '../externals/patch';
import { siteOf, variableHolding } from '../calls/loads';
import { isProxy } from '../support/platform';
import {
  attempt,
  classOfPrototype,
  getOwnPropertyDescriptor,
  hasInstances,
  isClass,
  isFunction,
  isInstance,
  isNamespace,
  isObject,
  isPlainObject,
  ownPrototypeChainOf,
  ownValue,
} from '../support/reflect';
import { findMember, hiddenMembers, visibleMembers, type Property } from './members';
import type { Step, Target, TargetOf } from './model';
import { describeOwner, ownerName, type Owner } from './owners';
import { madeFunctions } from './variables';

/** `outerRank` is that of the module or object in which `value` was found. */
function asHolder(value: object, outerRank: number | undefined, seen: Set<object>): Target[] {
  if (doubleBehind(value)) return [{ kind: 'fake', value, seen }];
  if (seen.has(value)) return [];
  seen.add(value);
  if (isFunction(value)) return [{ kind: 'callable', fn: unpatched(value), outerRank, seen }];
  if (isNamespace(value)) return [{ kind: 'namespace', namespace: value, seen }];
  const owner = describeOwner(value, outerRank ?? (isInstance(value) ? Rank.instance : Rank.owner));
  if (owner.provider !== undefined) owner.rank = outerRank ?? Rank.selector;
  return [{ kind: 'members', owner, seen }];
}

/** What a library's object or a whole package has beyond the properties that can be listed. */
function asLibrary(value: object): Target[] {
  if (siteOf(value) || builtinName(value) !== undefined || classOfPrototype(value)) return [];
  const members = visibleMembers(value);
  if (members.some(({ fn }) => siteOf(unpatched(fn))) || hiddenMembers(value).length > 0) return [];
  // TypeScript compiles `import * as` to a copy, whose `default` is the exports object itself.
  const imported =
    wholePackage(value) ?? packageExporting([value, ownValue(value, 'default')].filter(isObject));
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
  const owner = describeOwner(value, isInstance(value) ? Rank.instance : Rank.owner);
  const asObject: Target[] =
    members.length > 0 || isProxy(value) || isInstance(value)
      ? [{ kind: 'libraryObject', root: value, name: ownerName(owner), rank: owner.rank }]
      : [];
  if (name === undefined) return asObject;
  // A package may export a client, as Mongoose does, whose resources come from other packages.
  const others = new Set(exported.filter(isFunction).map(packageOf));
  others.delete(name);
  const packages = [name, ...(others.size > 0 ? packagesPassedOnBy(value, others) : [])].map(
    (each): Target => ({ kind: 'package', name: each, exported: [value, ...exported] }),
  );
  return isInstance(value) && !isNamespace(value) ? [...packages, ...asObject] : packages;
}

export const resolveScope = ({ value }: TargetOf<'scope'>): Step[] => [
  ...asHolder(value, undefined, new Set()),
  ...asLibrary(value),
];

/** A scope takes in what can be reached, and passes over the rest. */
function isReachable({ value, provider }: Owner, { holder, key, access, fn }: Property): boolean {
  const site = siteOf(unpatched(fn));
  if (site) return !site.unguarded;
  // Angular's compiler adds `ɵfac` to a class, and cannot make an instance without it.
  if (typeof key === 'string' && key.startsWith('ɵ')) return false;
  // Node's `console` keeps its own workings under symbols, and a reporter needs those.
  if (provider !== undefined) return access === 'value' && typeof key === 'string';
  // A library may keep a class of the platform's, as Mongoose keeps `Promise`.
  if (hasInstances(unpatched(fn)) && builtinOrigin(unpatched(fn))) return false;
  if (isNamespace(value)) return false;
  const { configurable, writable } = getOwnPropertyDescriptor(holder, key) ?? {};
  // A bound method ends in the guard of the method beneath.
  const isBinding = holder === value && isInstance(value) && /^bound /.test(fn.name);
  return !isBinding && Boolean(configurable || writable);
}

/** `api.users` in `api`, `fs.promises` in `fs`, and the classes and objects a module exports. */
function nestedIn({ value, provider }: Owner): object[] {
  return Object.keys(value).flatMap((key) => {
    const mayRead = isNamespace(value) || (provider !== undefined && key === 'promises');
    const inner = mayRead ? attempt((): unknown => Reflect.get(value, key)) : ownValue(value, key);
    // An object may hold `Math` or `fs`, which serve all other code too.
    const isHolder = isPlainObject(inner)
      ? provider !== undefined || builtinName(inner) === undefined
      : siteOf(inner)?.kind === 'constructor';
    return isHolder || doubleBehind(inner) ? [inner as object] : [];
  });
}

export function resolveMembers({ owner, seen }: TargetOf<'members'>): Step[] {
  const { value, rank, provider } = owner;
  const members = visibleMembers(value);
  // Node's modules keep some members behind lazy getters.
  const lazy = members.flatMap(({ key, access }) =>
    provider !== undefined && access === 'get' && /^[A-Z]/.test(String(key))
      ? (findMember(value, key) ?? [])
      : [],
  );
  const own: Target[] = [
    ...[...members, ...lazy]
      .filter((member) => !doubleBehind(member.fn) && isReachable(owner, member))
      .map((property) => ({ kind: 'property', owner, property }) as const),
    ...hiddenMembers(value)
      .filter(({ site }) => !site.unguarded)
      .map((hidden) => ({ kind: 'hidden', owner, hidden }) as const),
  ];
  const fakes = members.flatMap(({ fn }) => (doubleBehind(fn) ? asHolder(fn, rank, seen) : []));
  // `module.exports = function` may hold the module's other exports.
  const isOwnFunction = isFunction(value) && siteOf(value) !== undefined && !hasInstances(value);
  if (!isOwnFunction && (!isPlainObject(value) || classOfPrototype(value)))
    return [...own, ...fakes];
  return [...own, ...fakes, ...nestedIn(owner).flatMap((inner) => asHolder(inner, rank, seen))];
}

export function resolveCallable({ fn, outerRank, seen }: TargetOf<'callable'>): Step[] {
  const site = siteOf(fn);
  const rank =
    outerRank ?? (isClass(fn) || site?.kind === 'constructor' ? Rank.owner : Rank.function);
  const membersOf = (value: object): Target => ({
    kind: 'members',
    owner: describeOwner(value, outerRank ?? Rank.owner),
    seen,
  });
  const steps: Step[] =
    site?.unguarded && site.kind === 'constructor' ? [] : [{ kind: 'function', fn, rank }];
  // What a wrapper was given has the name of the wrapper's variable.
  const { module, name } = (site ? undefined : variableHolding(fn)) ?? {};
  if (module)
    steps.push({
      rank,
      path: module.path,
      covers: (each) => each.name === name && each.module.path === module.path,
    });
  // The prototypes of built-ins serve the runner too.
  const prototype = site || !builtinOrigin(fn) ? ownValue(fn, 'prototype') : undefined;
  const isOfClass =
    isObject(prototype) &&
    (ownPrototypeChainOf(prototype).some(classOfPrototype) || hasInstances(fn));
  return [...steps, membersOf(fn), ...(isOfClass ? [membersOf(prototype)] : [])];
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

export function resolveNamespace({ namespace, seen }: TargetOf<'namespace'>): Step[] {
  const rank = Rank.selector;
  const files = filesOf(namespace).flatMap(({ path }): Step[] => [
    { rank, path, covers: (site) => site.module.path === path },
    {
      kind: 'variables',
      path,
      find: (module, isSpared) => madeFunctions(module, rank, (name) => !isSpared(name)),
    },
  ]);
  const owner = describeOwner(namespace, rank);
  // A package that no loaded code imports yet, or else a file without guards, which throws.
  const eachExport = (): Step[] =>
    visibleMembers(namespace).map((property) => ({ kind: 'property', owner, property }));
  return [
    ...files,
    { kind: 'members', owner, seen, otherwise: files.length > 0 ? undefined : eachExport },
  ];
}
