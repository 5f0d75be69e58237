// A function that the test holds.
import { Rank, type Aim, type GuardSite } from '../calls/model';
import { catchEarlierFetches, isGlobalFetch } from '../externals/fetch';
import { patchSite, unpatched } from '../externals/patch';
import { reportCovering } from '../externals/covering';
import { externalSite } from '../externals/substitutes';
import { catchSuperCalls, moveSubclassesIn } from '../externals/subclasses';
import { doubleBehind } from '../externals/fakes';
import { guardOf } from '../calls/loads';
import type { AnyFunction } from '../protocol/hub';
import { IndirectionsError } from '../support/errors';
import { printable } from '../support/preview';
import { attempt, findProperty, isObject, nameOf, ownValue } from '../support/reflect';
import { asClosure, asFunction } from './classify';
import { unguardedError } from './explain';
import { patchVariables, variablesHolding } from './in-variables';
import type { Step, TargetOf } from './model';
import { requireOrigin } from './unguarded';

export function resolveFunction({
  fn: given,
  rank,
  origin,
  everywhere,
}: TargetOf<'function'>): Step[] {
  const double = doubleBehind(given)?.site;
  if (double) return [{ rank, site: double }];
  const fn = unpatched(given);
  const site = guardOf(fn);
  if (site && !site.closure) return [{ kind: 'guarded', site, fn, rank }];
  return [{ kind: 'external', fn, origin: origin ?? requireOrigin(fn), rank, everywhere }];
}

/** In any load of its module. A module-level function so takes in its twin after a reload. */
export function resolveGuarded({ site, fn, rank }: TargetOf<'guarded'>): Step[] {
  if (site.unguarded) throw unguardedError(site);
  const { path, root } = site.module;
  const isTwin = (other: GuardSite): boolean =>
    site.kind === 'anonymous'
      ? other.kind === 'anonymous' && other.index === site.index
      : other.kind !== 'anonymous' && other.id === site.id;
  const covers = (other: GuardSite): boolean =>
    other.module.path === path && other.module.root === root && isTwin(other);
  const accepts: Aim['accepts'] = site.once || !fn ? undefined : ({ self }) => self === fn;
  return [{ rank, path, covers, accepts, isAtClosure: site.closure }];
}

const mayBeExtended = (fn: AnyFunction): boolean =>
  isObject(attempt(() => ownValue(fn, 'prototype')));

export function resolveExternal({ fn, origin, rank, everywhere }: TargetOf<'external'>): Step[] {
  const closure = asClosure(fn, origin, rank);
  if (closure) return [closure];
  const superCalls: Aim = {
    rank,
    watch: () => catchSuperCalls(fn),
    variables: (module) => (moveSubclassesIn(module), []),
  };
  const external = externalSite(fn, origin);
  const routed: Step[] = [
    { rank, site: external },
    ...(mayBeExtended(fn) ? [superCalls] : []),
    { kind: 'reloaded', fn, label: origin, rank },
  ];
  if (!everywhere) {
    const { place } = origin;
    return place ? [...routed, { rank, watch: () => reportCovering(place, external) }] : routed;
  }
  if (!origin.place) {
    if (variablesHolding(fn).length > 0)
      return [...routed, { rank, watch: () => patchVariables(fn, external) }];
    throw new IndirectionsError(
      `No property that holds ${printable(origin.id)} is known, so it cannot be patched everywhere. ` +
        'Use replace(owner, key, body, { everywhere: true }).',
    );
  }
  const { owner, key } = origin.place;
  const holder = findProperty(owner, key)?.holder ?? owner;
  const found = Reflect.get(owner, key) as AnyFunction;
  const site = patchSite({ holder, key, access: 'value' }, found, origin, true);
  const requests: Aim = { rank, watch: () => catchEarlierFetches(fn, [site, external]) };
  return [...routed, { rank, site }, ...(isGlobalFetch(origin) ? [requests] : [])];
}

/** A function that was written for the wrapper is replaced itself, since a mounted component keeps it. */
export function resolveComponent({ holder, key, fn }: TargetOf<'component'>): Step[] {
  const site = guardOf(unpatched(fn));
  if (site?.wrapped || (site?.kind === 'anonymous' && !site.closure)) return [asFunction(fn)];
  const id = nameOf(fn) || 'component';
  return [
    {
      rank: Rank.function,
      site: patchSite({ holder, key, access: 'value' }, fn, { id, spelling: id }),
    },
  ];
}
