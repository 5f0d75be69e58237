// The runtime's side of a routed call: what instrumented code calls in place of a callee.
import { undisturbed } from '../support/bookkeeping';
import { hub } from '../support/meeting';
import type { AnyFunction, Routing } from '../protocol/hub';
import { apply, bindTo, builtInNameOf, isFunction, isObject } from '../support/reflect';
import { argumentFor, withType } from './arguments';
import type { OpenCall } from './handed-over';
import { observers } from './observers';
import { substitute } from './substitutes';
import { onRoutingSwitch } from './switch';

/** The last name in a callee as it was written. */
export const keyIn = (written: string): string => /[\w$#]*(?=\)?$)/.exec(written)![0];

/** For each callee, its latest call. Its arguments are routed after it. */
let openCalls = new WeakMap<object, OpenCall>();

/** As in `read.call(file)`. */
const isLent = (callee: AnyFunction, receiver: unknown): receiver is AnyFunction =>
  isFunction(receiver) && /^(?:call|apply)$/.test(builtInNameOf(callee) ?? '');

function routed(
  callee: AnyFunction,
  receiver?: unknown,
  written = '',
  isImported = false,
): AnyFunction {
  let seen = callee;
  for (const observer of observers) seen = observer(seen, receiver, written, isImported) ?? seen;
  if (!isLent(seen, receiver)) return substitute(seen);
  const target = routed(receiver, undefined, written.replace(/\??\.\w+$/, ''), isImported);
  return target === receiver ? substitute(seen) : bindTo(seen, target);
}

const routing: Routing = {
  callee: (callee, receiver, written, isImported) =>
    undisturbed(() => {
      const call = isLent(callee, receiver)
        ? { callee: receiver, receiver: undefined }
        : { callee, receiver };
      openCalls.set(callee, { ...call, written, earlier: [] });
      return routed(callee, receiver, written, isImported);
    }),
  argument(value, callee, form, written) {
    if (!isObject(value)) return value;
    return undisturbed(() => {
      if (form === 'e') return withType(value, routed);
      if (form === 'j') return isFunction(value) ? routed(value) : value;
      if (!isFunction(callee)) return value;
      const call = openCalls.get(callee) ?? { callee, receiver: undefined, written, earlier: [] };
      if (isFunction(value)) return argumentFor(value, call, routed);
      call.earlier.push(value);
      return value;
    });
  },
};

onRoutingSwitch((isOn) => {
  hub.routing = isOn ? routing : undefined;
  openCalls = new WeakMap();
});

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
      const callee = routing.callee(fn, receiver, name, false);
      const swapped = undisturbed(() => args.map((each) => routing.argument(each, fn, 'c', name)));
      return apply(callee, receiver, swapped);
    },
  });
  const listener = (isOn: boolean): void => set(isOn ? proxy : fn);
  listener(hub.routing !== undefined);
  return onRoutingSwitch(listener);
}
