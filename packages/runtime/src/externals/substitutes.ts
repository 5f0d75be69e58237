// The site that the routes have for each function without a guard, and what they call in its place.
import type { Invocation, Label, Site } from '../calls/model';
import type { AnyFunction } from '../protocol/hub';
import { undisturbed } from '../support/bookkeeping';
import { attempt, isFunction } from '../support/reflect';
import { sourceBehind } from './bound';
import { patchBehind, rememberRouteStandIn, unpatched } from './patch';
import { standIn, unguardedSite } from './stand-in';
import { needRouting } from './switch';

const sites = new WeakMap<object, Site>();
/** The functions whose sites have a rule. */
const armed = new Set<AnyFunction>();
/** By the value that the code holds: the function, or a patch's stand-in for it. */
const standIns = new WeakMap<object, AnyFunction>();

const disarmListeners: (() => void)[] = [];

/** `listener` is called each time that a function has lost its last rule. */
export const onDisarmed = (listener: () => void): void => void disarmListeners.push(listener);

export const knownExternalSite = (real: AnyFunction): Site | undefined => sites.get(real);

/** The site for instrumented code's calls to `real`. */
export function externalSite(real: AnyFunction, label: Label): Site {
  let site = sites.get(real);
  if (!site) {
    const toggled = (isArmed: boolean): void => {
      if (isArmed) armed.add(real);
      else armed.delete(real);
      needRouting(armed, armed.size > 0);
      if (!isArmed) for (const listener of disarmListeners) undisturbed(listener);
    };
    site = { ...unguardedSite(real, label), isExternal: true, toggled };
    sites.set(real, site);
  }
  // What an earlier test called it must not show in this one.
  if (!armed.has(real)) Object.assign(site, { id: label.id, spelling: label.spelling });
  return site;
}

/** Whether the routes have a rule for `fn` that a call of `fn` itself would not meet. */
function needsStandIn(fn: AnyFunction): boolean {
  const real = unpatched(fn);
  if (!armed.has(real)) return false;
  const passed = patchBehind(fn)?.sites ?? [];
  return sites.get(real)!.armed.some(({ rule }) => !passed.some((site) => rule.sites.has(site)));
}

/** It is the same function each time, so that a library can compare it. */
export function standInFor(fn: AnyFunction): AnyFunction {
  if (!standIns.has(fn)) {
    const patch = patchBehind(fn);
    const real = unpatched(fn);
    const passed = patch?.sites.filter(({ module }) => !module) ?? [];
    const [site, ...further] = new Set([...passed, sites.get(real)!]);
    const isForEveryone = patch !== undefined;
    standIns.set(fn, standIn(real, site!, { further, code: patch?.code, isForEveryone }));
    rememberRouteStandIn(standIns.get(fn)!, real);
  }
  return standIns.get(fn)!;
}

/** For a bound or promisified copy: the same copy of its source's stand-in. */
const remade = new WeakMap<object, { from: AnyFunction; copy: AnyFunction }>();

export const isSubstituteOf = (fn: AnyFunction, other: unknown): boolean =>
  other !== undefined && (standIns.get(fn) === other || remade.get(fn)?.copy === other);

/** The stand-in of `fn`, or a copy of `fn` made anew from a stand-in, or else `fn`. */
export function substitute(fn: AnyFunction): AnyFunction {
  if (needsStandIn(fn)) return standInFor(fn);
  const source = sourceBehind(fn, armed);
  const other = source && substitute(source.fn);
  if (!source || other === source.fn) return fn;
  if (remade.get(fn)?.from !== other) {
    const copy = attempt(() => source.copy(other!));
    if (!isFunction(copy)) return fn;
    remade.set(fn, { from: other!, copy });
  }
  return remade.get(fn)!.copy;
}

/** The call that the routes' rules would see, if the substitute of `fn` were called. */
export function invocationBehind(fn: AnyFunction, receiver?: unknown): Invocation | undefined {
  const self = unpatched(fn);
  if (armed.has(self)) return { site: sites.get(self)!, self, receiver };
  const source = sourceBehind(fn, armed);
  return source && invocationBehind(source.fn, (source.boundTo ?? { receiver }).receiver);
}
