import { Rank, type Aim, type GuardSite } from '../calls/model';
import { fileOf, packageOfFile } from '../externals/locate';
import { knownOrigin, methodOrigin, type Origin } from '../externals/origins';
import { patchSite, syncNodeExports, unpatched } from '../externals/patch';
import { externalSite } from '../externals/route';
import { catchSuperCalls, moveSubclassesIn } from '../externals/subclasses';
import { anonymousSiteOf, functionsOf, siteOf, variableHolding } from '../modules';
import type { AnyFunction } from '../protocol';
import { IndirectionsError } from '../support/errors';
import { printable, quote } from '../support/preview';
import {
  attempt,
  findProperty,
  isFunction,
  isMock,
  isNative,
  isObject,
  nameOf,
  ownValue,
} from '../support/reflect';
import { refusalOf, unguardedError } from './explain';
import { aimAtReloaded } from './reloaded';

export interface ReplaceOptions {
  /** For a built-in or a package's function: patch its property, so that all code sees it. */
  everywhere?: boolean;
}

/** Every function made from this row's source, in any load of its module. */
export function aimAtSource(site: GuardSite, rank: number): Aim {
  const { path, root } = site.module;
  const isTwin = (other: GuardSite): boolean =>
    site.kind === 'anonymous'
      ? other.kind === 'anonymous' && other.index === site.index
      : other.kind !== 'anonymous' && other.id === site.id;
  return {
    rank,
    path,
    covers: (other) => other.module.path === path && other.module.root === root && isTwin(other),
  };
}

/** One function object. For a module-level one, that includes its twin after a reload. */
export function aimAtGuarded(fn: AnyFunction, site: GuardSite, rank: number): Aim {
  if (site.unguarded) throw unguardedError(site);
  const aim = aimAtSource(site, rank);
  return site.once ? aim : { ...aim, accepts: ({ self }) => self === fn };
}

export const originOfVariable = (path: string, name: string): Origin => ({
  id: `${path}:${name}`,
  spelling: quote(`${path}:${name}`),
});

/** What to call a function without a guard. Throws where it should have had one. */
export function requireOrigin(fn: AnyFunction): Origin {
  const known = knownOrigin(fn);
  if (known) return known;
  const variable = variableHolding(fn);
  if (variable) {
    const { module, name } = variable;
    const own = functionsOf(module).find((site) => site.name === name && !site.wrapped);
    if (own?.unguarded) throw unguardedError(own);
    return originOfVariable(module.path, name);
  }
  const method = methodOrigin(fn);
  if (method) return method;
  const name = attempt(() => nameOf(fn)) ?? '';
  const spelling = /^[\w$]+$/.test(name) ? name : 'thatFunction';
  if (isNative(fn) || isMock(fn)) return { id: name || '(anonymous)', spelling };
  const file = fileOf(fn);
  const from = packageOfFile(file);
  const refusal = from === undefined && refusalOf(fn, file);
  if (refusal) throw refusal;
  return {
    id: from === undefined ? name || '(anonymous)' : `${from}.${name || 'default'}`,
    spelling,
  };
}

function aimAtSubclasses(base: AnyFunction, rank: number): Aim[] {
  if (!isObject(attempt(() => ownValue(base, 'prototype'))) || !/^[A-Z]/.test(nameOf(base)))
    return [];
  return [
    {
      rank,
      watch: () => catchSuperCalls(base),
      variables: (module) => (moveSubclassesIn(base, [module]), []),
    },
  ];
}

export function aimAtExternal(
  fn: AnyFunction,
  origin: Origin,
  rank: number,
  { everywhere }: ReplaceOptions,
): Aim[] {
  const real = unpatched(fn);
  const routed = [
    { rank, site: externalSite(real, origin) },
    ...aimAtSubclasses(real, rank),
    ...aimAtReloaded(real, origin, rank),
  ];
  if (!everywhere) return routed;
  if (!origin.place) {
    throw new IndirectionsError(
      `No property that holds ${printable(origin.id)} is known, so it cannot be patched everywhere. ` +
        'Use replace(owner, key, body, { everywhere: true }).',
    );
  }
  const { owner, key } = origin.place;
  const holder = findProperty(owner, key)?.holder ?? owner;
  const found = Reflect.get(owner, key) as AnyFunction;
  const site = patchSite({ holder, key, access: 'value' }, found, origin, syncNodeExports);
  return [...routed, { rank, site }];
}

/** The row of a function that has a guard, with or without an id. */
export function guardOf(fn: AnyFunction): GuardSite | undefined {
  const anonymous = siteOf(fn) ? undefined : anonymousSiteOf(fn);
  // `original` has to call it.
  if (anonymous) anonymous.value ??= fn;
  return siteOf(fn) ?? anonymous;
}

export function aimAtFunction(fn: AnyFunction, options: ReplaceOptions, origin?: Origin): Aim[] {
  const real = unpatched(fn);
  const site = guardOf(real);
  if (site) return [aimAtGuarded(real, site, Rank.function)];
  return aimAtExternal(real, origin ?? requireOrigin(real), Rank.function, options);
}

/** For what React's `memo` and `forwardRef` make: the object, and the key of the function that renders. */
export function rendererOf(
  value: unknown,
): { holder: object; key: string; fn: AnyFunction } | undefined {
  if (!isObject(value) || isFunction(value) || !ownValue(value, '$$typeof') || 'props' in value)
    return undefined;
  const key = Object.hasOwn(value, 'render') ? 'render' : 'type';
  const fn = ownValue(value, key);
  return isFunction(fn) ? { holder: value, key, fn } : rendererOf(fn);
}

/** A function that was written for the wrapper is replaced itself, since a mounted component keeps it. */
export function aimAtComponent(component: unknown): Aim[] | undefined {
  const renderer = rendererOf(component);
  if (!renderer) return undefined;
  const { holder, key, fn } = renderer;
  const site = guardOf(unpatched(fn));
  if (site?.wrapped || site?.kind === 'anonymous') return aimAtFunction(fn, {});
  const id = nameOf(fn) || 'component';
  return [
    {
      rank: Rank.function,
      site: patchSite({ holder, key, access: 'value' }, fn, { id, spelling: id }),
    },
  ];
}
