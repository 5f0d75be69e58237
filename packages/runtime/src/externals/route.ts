// The runtime's side of a routed call: what instrumented code calls in place of a callee.
import { undisturbed } from '../support/bookkeeping';
import type { Label, Site } from '../calls/model';
import { hub } from '../support/meeting';
import type { AnyFunction, Routing } from '../protocol/hub';
import { apply, attempt, bindTo, isFunction, nameOf } from '../support/reflect';
import { withType, mayBeSwapped } from './arguments';
import { copyBehind } from './bound';
import { unpatched } from './patch';
import { standIn, unguardedSite } from './stand-in';

/** Told of each routed call before it happens. It may give another function to call. */
export type RouteObserver = (
  callee: AnyFunction,
  receiver: unknown,
  written: string,
) => AnyFunction | void;

/** The last name in a callee as it was written. */
export const keyIn = (written: string): string => /[\w$#]*(?=\)?$)/.exec(written)![0];

const externals = new WeakMap<object, { site: Site; standIn: AnyFunction }>();
/** The functions whose sites have a rule. */
const armed = new Set<AnyFunction>();
const switchListeners = new Set<() => void>();
const observers = new Set<RouteObserver>();

/** The stand-in of `fn`, or a copy of `fn` made anew from a stand-in, or else `fn`. */
function substitute(fn: AnyFunction): AnyFunction {
  if (armed.has(fn)) return externals.get(fn)!.standIn;
  const copy = copyBehind(fn, armed);
  if (!copy) return fn;
  // `bind` copies its receiver, and `promisify` its first argument.
  const isBound = isFunction(copy.receiver) && nameOf(copy.maker) === 'bind';
  const source = isBound ? copy.receiver : copy.args[0];
  if (!isFunction(source)) return fn;
  const other = substitute(unpatched(source));
  if (other === unpatched(source)) return fn;
  const args = isBound ? copy.args : [other, ...copy.args.slice(1)];
  const remade = attempt((): unknown => apply(copy.maker, isBound ? other : copy.receiver, args));
  return isFunction(remade) ? remade : fn;
}

function routed(callee: AnyFunction, receiver: unknown, written: string): AnyFunction {
  let seen = callee;
  for (const observer of observers) seen = observer(seen, receiver, written) ?? seen;
  if (!isFunction(receiver) || !/^(?:call|apply)$/.test(attempt(() => nameOf(seen)) ?? '')) {
    return substitute(seen);
  }
  const target = routed(receiver, undefined, '');
  return target === receiver ? substitute(seen) : bindTo(seen, target);
}

const routing: Routing = {
  callee: (callee, receiver, written) => undisturbed(() => routed(callee, receiver, written)),
  argument(value, callee, form, written) {
    if (form === 'e')
      return undisturbed(() => withType(value, (type) => routed(type, undefined, '')));
    if (!isFunction(value)) return value;
    return undisturbed(() =>
      mayBeSwapped(value, callee, form, written) ? routed(value, undefined, '') : value,
    );
  },
};

/** Routing is on only while something needs it. */
function switchRouting(): void {
  hub.routing = armed.size + observers.size > 0 ? routing : undefined;
  for (const listener of switchListeners) listener();
}

export function observeRoutes(observer: RouteObserver): () => void {
  observers.add(observer);
  switchRouting();
  return () => {
    observers.delete(observer);
    switchRouting();
  };
}

/** What instrumented code calls in place of `real` while that has a rule. */
export const standInFor = (real: AnyFunction): AnyFunction | undefined =>
  externals.get(real)?.standIn;

/**
 * For a variable whose calls have no route. While routing is on, `set` has been given a proxy of `fn`
 * that routes each call, and otherwise `fn`.
 */
export function routeCallsOf(
  fn: AnyFunction,
  name: string,
  set: (callee: AnyFunction) => void,
): () => void {
  const proxy = new hub.Proxy(fn, {
    apply(_, receiver, args: unknown[]): unknown {
      const callee = routing.callee(fn, receiver, name);
      const swapped = undisturbed(() => args.map((each) => routing.argument(each, fn, 'c', name)));
      return apply(callee, receiver, swapped);
    },
  });
  const listener = (): void => set(hub.routing ? proxy : fn);
  switchListeners.add(listener);
  listener();
  return () => void switchListeners.delete(listener);
}

export const knownExternalSite = (real: AnyFunction): Site | undefined => externals.get(real)?.site;

/** The site for instrumented code's calls to `real`. */
export function externalSite(real: AnyFunction, label: Label): Site {
  let external = externals.get(real);
  if (!external) {
    const toggled = (isArmed: boolean): void => {
      if (isArmed) armed.add(real);
      else armed.delete(real);
      switchRouting();
    };
    const site: Site = { ...unguardedSite(real, label), isExternal: true, toggled };
    external = { site, standIn: standIn(real, site) };
    externals.set(real, external);
  }
  // What an earlier test called it must not show in this one.
  if (!armed.has(real)) Object.assign(external.site, { id: label.id, spelling: label.spelling });
  return external.site;
}
