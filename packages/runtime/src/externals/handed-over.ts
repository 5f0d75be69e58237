// A library may keep a function that it is given, and compare it with what it is given later, as `on`
// and `off` do. So it has to get the same one each time: the real function or its substitute.
import { packageOf } from '../calls/callers';
import { fileContext, undoAtEnd } from '../contexts/context';
import type { AnyFunction } from '../protocol/hub';
import { capturedValues } from '../support/inspector';
import { isInstance, isObject } from '../support/reflect';
import { holds } from './holders';
import { unpatched } from './patch';
import { invocationBehind, onDisarmed } from './substitutes';
import { needRouting, onRoutingSwitch } from './switch';

/** A call whose arguments are being evaluated. */
export interface OpenCall {
  callee: AnyFunction;
  receiver: unknown;
  written: string;
  /** The objects among its arguments so far. */
  earlier: object[];
}

/** For each callee, the values in its closure. The inspector is too slow to ask at each call. */
let captured = new WeakMap<object, unknown[]>();
onRoutingSwitch(() => (captured = new WeakMap()));

/** Whether the callee has `fn` in a list of its own, or has been given such a list. */
export function isKnownTo({ callee, receiver, earlier }: OpenCall, fn: AnyFunction): boolean {
  if (holds(earlier, fn) || holds([receiver], fn, isObject(receiver) && isInstance(receiver)))
    return true;
  const real = unpatched(callee);
  if (!captured.has(real)) captured.set(real, (packageOf(real) && capturedValues(real)) || []);
  return holds(captured.get(real)!, fn);
}

interface Handed {
  substitute: AnyFunction;
  /** The latest for each receiver. Emptied once it is known that a library has kept the substitute. */
  calls: Map<unknown, OpenCall>;
}

const handed = new Map<AnyFunction, Handed>();

function forgetAll(): void {
  handed.clear();
  needRouting(handed, false);
}

export function noteHandedOver(fn: AnyFunction, substitute: AnyFunction, call: OpenCall): void {
  const calls = handed.get(fn)?.calls ?? new Map<unknown, OpenCall>();
  handed.set(fn, {
    substitute,
    calls: calls.set(call.receiver ?? call.callee, { ...call, earlier: [] }),
  });
  needRouting(handed, true);
  undoAtEnd(fileContext, forgetAll);
}

/** A listener may be removed after its rule has ended. Where one was kept, routing stays on until the file ends. */
onDisarmed(() => {
  for (const [fn, { substitute, calls }] of handed) {
    if (calls.size === 0 || invocationBehind(fn)) continue;
    captured = new WeakMap();
    if (![...calls.values()].some((call) => isKnownTo(call, substitute))) handed.delete(fn);
    calls.clear();
  }
  needRouting(handed, handed.size > 0);
});

/** For a function whose rule has ended: its substitute, where the callee still has that. */
export function keptSubstitute(fn: AnyFunction, call: OpenCall): AnyFunction | undefined {
  const substitute = handed.get(fn)?.substitute;
  return substitute && isKnownTo(call, substitute) ? substitute : undefined;
}
