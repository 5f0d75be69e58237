// A function that the test holds.
import { Rank, type Aim, type GuardSite } from '../calls/model';
import { patchSite, syncNodeExports, unpatched } from '../externals/patch';
import { externalSite } from '../externals/route';
import { catchSuperCalls, moveSubclassesIn } from '../externals/subclasses';
import { guardOf } from '../modules';
import type { AnyFunction } from '../protocol';
import { IndirectionsError } from '../support/errors';
import { printable } from '../support/preview';
import { attempt, findProperty, isObject, nameOf, ownValue } from '../support/reflect';
import { asFunction } from './classify';
import { unguardedError } from './explain';
import type { Step, TargetOf } from './model';
import { requireOrigin } from './unguarded';

export function resolveFunction({
  fn: given,
  rank,
  origin,
  everywhere,
}: TargetOf<'function'>): Step[] {
  const fn = unpatched(given);
  const site = guardOf(fn);
  if (site) return [{ kind: 'guarded', site, fn, rank }];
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
  return [
    { rank, path, covers, accepts: site.once || !fn ? undefined : ({ self }) => self === fn },
  ];
}

const mayBeExtended = (fn: AnyFunction): boolean =>
  isObject(attempt(() => ownValue(fn, 'prototype'))) && /^[A-Z]/.test(nameOf(fn));

export function resolveExternal({ fn, origin, rank, everywhere }: TargetOf<'external'>): Step[] {
  const superCalls: Aim = {
    rank,
    watch: () => catchSuperCalls(fn),
    variables: (module) => (moveSubclassesIn(fn, [module]), []),
  };
  const routed: Step[] = [
    { rank, site: externalSite(fn, origin) },
    ...(mayBeExtended(fn) ? [superCalls] : []),
    { kind: 'reloaded', fn, label: origin, rank },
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

/** A function that was written for the wrapper is replaced itself, since a mounted component keeps it. */
export function resolveComponent({ holder, key, fn }: TargetOf<'component'>): Step[] {
  const site = guardOf(unpatched(fn));
  if (site?.wrapped || site?.kind === 'anonymous') return [asFunction(fn)];
  const id = nameOf(fn) || 'component';
  return [
    {
      rank: Rank.function,
      site: patchSite({ holder, key, access: 'value' }, fn, { id, spelling: id }),
    },
  ];
}
