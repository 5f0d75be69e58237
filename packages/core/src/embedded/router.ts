// What each call of a compiled file passes its callee through. See connect.ts for the rules here.
import type {
  AnyFunction,
  CallForm,
  Hub,
  Listed,
  Route,
  Router,
} from '@indirections/runtime/for-compilers';
import { engineMessage } from './quoting';

type Global = typeof globalThis;

function typeError(global: Global, message: string, thrower: AnyFunction): Error {
  const error = new global.TypeError(message);
  if (global.Error.captureStackTrace) global.Error.captureStackTrace(error, thrower);
  return error;
}

const partsOf = (entry: Listed): string[] =>
  typeof entry === 'string' ? [entry, entry.slice(1), '', ''] : entry;

/** Takes the place of what cannot be called, since the engine's own message would quote our text. */
function failing(global: Global, entry: Listed, value: unknown): AnyFunction {
  return function fail(): never {
    const parts = partsOf(entry);
    const isNew = parts[0]!.charAt(0).toLowerCase() === 'n';
    const before = parts[2] + (isNew ? 'new(' : '');
    const after = (isNew ? ')()' : '()') + parts[3];
    const message =
      engineMessage(global, parts[1]!, before, after, value) ||
      parts[1] + ' is not a ' + (isNew ? 'constructor' : 'function');
    throw typeError(global, message, fail);
  };
}

/** Reads the method just once, as the engine would have. Undefined where there is none. */
function started(hub: Hub, value: unknown, key: symbol): object | undefined {
  const method = value == null ? void 0 : (value as Record<symbol, unknown>)[key];
  if (typeof method !== 'function') return void 0;
  const iterator: unknown = hub.apply(method, value, []);
  const iterable: Record<symbol, unknown> = {};
  iterable[key] = () => iterator;
  return iterable;
}

function isConstructor(hub: Hub, value: AnyFunction): boolean {
  try {
    const probe = new hub.Proxy(value, { construct: () => ({}) });
    return !!new (probe as unknown as new () => object)();
  } catch {
    return false;
  }
}

/** `bind` or `promisify`, made to remember what it copies: that may be replaced later. */
function noting(hub: Hub, maker: AnyFunction): AnyFunction {
  return function (this: unknown): unknown {
    /* eslint-disable-next-line prefer-rest-params -- a rest parameter would compile to a use of `Array` */
    const args: unknown[] = [].slice.call(arguments);
    const copy: unknown = hub.apply(maker, this, args);
    if (typeof copy === 'function' && copy !== this && copy !== args[0] && !hub.copies.has(copy)) {
      hub.copies.set(copy, { maker, receiver: this, args });
    }
    return copy;
  };
}

/** `text` is the file's list, as JSON. */
export function routerFor(global: Global, hub: Hub, text: string, first: Route): Router {
  let list: Listed[] | undefined;
  const entryAt = (index: number): Listed => (list || (list = hub.parse(text) as Listed[]))[index]!;
  /** For each call, what it last called. Kept for `new`, and otherwise only while routing is on. */
  const callees: unknown[] = [];
  /** The call whose callee was routed last. An argument without a number belongs to it. */
  let latest = 0;

  /** For a value that cannot be taken apart. `route` is what the user's code called. Where the engine does not say why, it is left to fail. */
  function refuse(value: unknown, index: number, route: AnyFunction): unknown {
    const parts = partsOf(entryAt(index));
    const message = engineMessage(global, parts[1]!, parts[2]!, parts[3]!, value);
    if (message) throw typeError(global, message, route);
    return value;
  }

  const iterable = (value: unknown, index: number, route: AnyFunction): unknown =>
    started(hub, value, hub.Symbol.iterator) || refuse(value, index, route);

  function any(
    value: unknown,
    index: number = ~latest,
    receiver?: unknown,
    route: AnyFunction = first,
  ): unknown {
    const routing = hub.routing;
    if (index < 0 && !routing) return value;
    const entry = entryAt(index < 0 ? ~index : index);
    const call = typeof entry === 'string' ? entry : entry[0];
    const letter = call.charAt(0);
    const form = letter.toLowerCase() as CallForm;
    const written = call.slice(1);
    if (index < 0) {
      const given = routing!.argument(value, callees[~index], form, written);
      latest = ~index;
      return given;
    }
    if (call === 'd') return value == null ? refuse(value, index, route) : value;
    if (call === 'i') return hub.isArray(value) ? value : iterable(value, index, route);
    if (call === 'w')
      return started(hub, value, hub.Symbol.asyncIterator) || iterable(value, index, route);
    let callee = value as AnyFunction;
    if (typeof value !== 'function' || (form === 'n' && !isConstructor(hub, callee))) {
      return failing(global, entry, value);
    }
    if (routing || form === 'n') callees[index] = callee;
    if (routing) callee = routing.callee(callee, receiver, written, letter !== form);
    latest = index;
    return form === 'b' ? noting(hub, callee) : callee;
  }

  // These stay tiny, so that the engine inlines them.
  const router = ((value, index, receiver) =>
    hub.routing || (typeof value !== 'function' && index! >= 0)
      ? any(value, index, receiver)
      : value) as Router;
  router.e = (value, index) => (hub.routing ? any(value, index) : value);
  router.n = (value, index) =>
    value && value === callees[index!] && !hub.routing ? value : any(value, index);
  router.d = (value, index) => (value == null ? refuse(value, index!, router.d) : value);
  router.i = (value, index) => (hub.isArray(value) ? value : iterable(value, index!, router.i));
  router.any = any;
  return router;
}
