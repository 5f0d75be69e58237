// Compiled code passes the callee of a call to a built-in or package through `route`.
import { undisturbed } from '../calls/choose';
import type { Site } from '../calls/model';
import { hub } from '../hub';
import { setRoute } from '../modules';
import type { AnyFunction, Route } from '../protocol';
import { attempt, bindTo, isFunction, isObject } from '../support/reflect';
import { unpatched } from './patch';
import { standIn, unguardedSite, type Label } from './stand-in';

/** Told of each routed call before it happens. `owner` is the receiver of a method call. */
export interface RouteObserver {
  owner?: (owner: object) => void;
  callee?: (callee: AnyFunction) => void;
}

const externals = new WeakMap<object, { site: Site; standIn: AnyFunction }>();
const observers = new Set<RouteObserver>();
let users = 0;

function redirected(callee: AnyFunction): AnyFunction {
  for (const observer of observers) observer.callee?.(callee);
  const external = externals.get(callee);
  if (external?.site.armed.length) return external.standIn;
  const derive = hub.derived.get(callee);
  if (!derive) return callee;
  let swapped = false;
  const remade = attempt(() =>
    derive((source) => {
      if (!isFunction(source) || source === callee) return source;
      const other = redirected(unpatched(source));
      swapped = other !== unpatched(source);
      return other;
    }),
  );
  return swapped && isFunction(remade) ? remade : callee;
}

const redirect = (callee: AnyFunction): AnyFunction => undisturbed(() => redirected(callee));

function readMethod(owner: object, key: PropertyKey): unknown {
  undisturbed(() => observers.forEach((observer) => observer.owner?.(owner)));
  const method: unknown = Reflect.get(owner, key);
  if (!isFunction(method)) return method;
  const invokesOwner = isFunction(owner) && (key === 'call' || key === 'apply');
  return invokesOwner ? bindTo(method, redirect(owner)) : bindTo(redirect(method), owner);
}

/** Takes the place of `owner` for the `reads` property reads that end in the call. */
function approach(owner: unknown, reads: number): unknown {
  if (!isObject(owner)) return owner;
  const get = (_: object, key: PropertyKey): unknown =>
    reads > 1 ? approach(Reflect.get(owner, key), reads - 1) : readMethod(owner, key);
  return new Proxy({}, { get });
}

const route: Route = (value, how) => {
  if (typeof how === 'number') return approach(value, how);
  return isFunction(value) ? redirect(value) : value;
};

/** Routing is on only while something needs it. */
function countUser(isUsing: boolean): void {
  users += isUsing ? 1 : -1;
  if (users === (isUsing ? 1 : 0)) setRoute(isUsing ? route : undefined);
}

export function observeRoutes(observer: RouteObserver): () => void {
  observers.add(observer);
  countUser(true);
  return () => {
    if (observers.delete(observer)) countUser(false);
  };
}

/** The site for instrumented code's calls to `real`. */
export function externalSite(real: AnyFunction, label: Label): Site {
  let external = externals.get(real);
  if (!external) {
    const site = { ...unguardedSite(real, label), toggled: countUser };
    external = { site, standIn: standIn(real, site) };
    externals.set(real, external);
  }
  return external.site;
}
