import { Rank, type Aim, type GuardSite } from '../calls/model';
import { fileOf } from '../externals/locate';
import { knownOrigin, type Origin } from '../externals/origins';
import { patchSite, syncNodeExports, unpatched } from '../externals/patch';
import { externalSite } from '../externals/route';
import { siteOf } from '../modules';
import type { AnyFunction } from '../protocol';
import { IndirectionsError } from '../support/errors';
import { printable } from '../support/preview';
import { findProperty, nameOf } from '../support/reflect';
import { boundError, unguardedError, unreachableError, wrappedError } from './explain';

export interface ReplaceOptions {
  /** For a built-in or a package's function: patch its property, so that all code sees it. */
  everywhere?: boolean;
}

/** Every function made from this row's source, in any load of its module. */
export function aimAtSource(site: GuardSite, rank: number): Aim {
  const { path, root } = site.module;
  return { rank, path, covers: (other) => other.id === site.id && other.module.root === root };
}

/** One function object. For a module-level one, that includes its twin after a reload. */
export function aimAtGuarded(fn: AnyFunction, site: GuardSite, rank: number): Aim {
  if (site.unguarded) throw unguardedError(site);
  return site.once ? aimAtSource(site, rank) : { rank, site, accepts: ({ self }) => self === fn };
}

/** Where a function without a guard comes from. Throws unless it is a built-in or a package's. */
export function requireOrigin(fn: AnyFunction): Origin {
  const known = knownOrigin(fn);
  if (known) return known;
  const refusal = boundError(fn) ?? wrappedError(fn);
  if (refusal) throw refusal;
  const file = fileOf(fn);
  const from = file && /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1];
  if (Object.hasOwn(fn, '_isMockFunction')) {
    throw new IndirectionsError(
      'The target is a mock function, which has no guard. Set its implementation directly, or restore it first.',
    );
  }
  if (!from) throw unreachableError(fn, file);
  const name = nameOf(fn) || 'default';
  return { id: `${from}.${name}`, spelling: name };
}

export function aimAtExternal(
  fn: AnyFunction,
  origin: Origin,
  rank: number,
  { everywhere }: ReplaceOptions,
): Aim[] {
  const routed = { rank, site: externalSite(unpatched(fn), origin) };
  if (!everywhere) return [routed];
  if (!origin.place) {
    throw new IndirectionsError(
      `No property that holds ${printable(origin.id)} is known, so it cannot be patched everywhere. ` +
        'Use replace(owner, key, body, { everywhere: true }).',
    );
  }
  const { owner, key } = origin.place;
  const holder = findProperty(owner, key)?.holder ?? owner;
  const found = Reflect.get(owner, key) as AnyFunction;
  const site = patchSite({ holder, key, slot: 'value' }, found, origin, syncNodeExports);
  return [routed, { rank, site }];
}

export function aimAtFunction(fn: AnyFunction, options: ReplaceOptions): Aim[] {
  const real = unpatched(fn);
  const site = siteOf(real);
  if (site) return [aimAtGuarded(real, site, Rank.function)];
  return aimAtExternal(real, requireOrigin(real), Rank.function, options);
}
