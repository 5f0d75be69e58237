// What each call of a compiled file passes its callee through. See connect.ts for the rules here.
import type { AnyFunction, CallForm, Hub, Router } from '@indirections/runtime/protocol';

type Global = typeof globalThis;

/** Takes the place of what cannot be called, since the engine's own message would quote our text. */
function failing(global: Global, message: string): AnyFunction {
  return function fail(): never {
    const error = new global.TypeError(message);
    if (global.Error.captureStackTrace) global.Error.captureStackTrace(error, fail);
    throw error;
  };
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

/** `text` is a JSON list, which has for each call its form and then its callee as written. */
export function routerFor(global: Global, hub: Hub, text: string): Router {
  let calls: string[] | undefined;
  /** For each call, what it last called. Kept for `new`, and otherwise only while routing is on. */
  const callees: unknown[] = [];

  function any(value: unknown, index: number, receiver?: unknown): unknown {
    const routing = hub.routing;
    const call = (calls || (calls = hub.parse(text) as string[]))[index < 0 ? ~index : index]!;
    const form = call.charAt(0) as CallForm;
    const written = call.slice(1);
    if (index < 0) return routing ? routing.argument(value, callees[~index], form, written) : value;
    let callee = value as AnyFunction;
    if (typeof value !== 'function' || (form === 'n' && !isConstructor(hub, callee))) {
      return failing(global, written + ' is not a ' + (form === 'n' ? 'constructor' : 'function'));
    }
    if (routing || form === 'n') callees[index] = callee;
    if (routing) callee = routing.callee(callee, receiver, written);
    return form === 'b' ? noting(hub, callee) : callee;
  }

  // These three stay tiny, so that the engine inlines them.
  const router = ((value, index, receiver) =>
    typeof value === 'function' && !hub.routing ? value : any(value, index, receiver)) as Router;
  router.a = (value, index) => (hub.routing ? any(value, index) : value);
  router.n = (value, index) =>
    value && value === callees[index] && !hub.routing ? value : any(value, index);
  router.any = any;
  return router;
}
