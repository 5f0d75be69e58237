// A library may keep a function that it is given, and compare it with what it is given later, as `on`
// and `off` do. So it has to get the same one each time: the real function or its substitute.
import { packageOf } from '../calls/callers';
import { fileContext, undoAtEnd } from '../contexts/context';
import type { AnyFunction } from '../protocol/hub';
import { capturedValues, privateValues } from '../support/inspector';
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

/** For a callee the values in its closure, and for an instance those in its `#private` fields.
 * The inspector is too slow to ask at each call. */
let captured = new WeakMap<object, unknown[]>();
onRoutingSwitch(() => (captured = new WeakMap()));

/** Whether the callee has `fn` in a list of its own, or has been given such a list. */
export function isKnownTo({ callee, receiver, earlier }: OpenCall, fn: AnyFunction): boolean {
  if (holds(earlier, fn) || holds([receiver], fn, isObject(receiver) && isInstance(receiver)))
    return true;
  const real = unpatched(callee);
  if (packageOf(real) === undefined) return false;
  const hiddenIn = (owner: object, find: () => unknown[] | undefined): unknown[] =>
    captured.get(owner) ?? captured.set(owner, find() ?? []).get(owner)!;
  const instance = isObject(receiver) && isInstance(receiver) && receiver;
  return holds(
    [
      ...hiddenIn(real, () => capturedValues(real)),
      ...(instance ? hiddenIn(instance, () => privateValues(instance)) : []),
    ],
    fn,
  );
}

interface Handed {
  substitute: AnyFunction;
  /** The latest for each receiver, since the function last got a rule. */
  calls: Map<unknown, OpenCall>;
  /** A library was found to hold the substitute when a rule had ended. */
  isKept: boolean;
}

const handed = new Map<AnyFunction, Handed>();

function forgetAll(): void {
  handed.clear();
  needRouting(handed, false);
}

export function noteHandedOver(fn: AnyFunction, substitute: AnyFunction, call: OpenCall): void {
  const { calls = new Map<unknown, OpenCall>(), isKept = false } = handed.get(fn) ?? {};
  calls.set(call.receiver ?? call.callee, { ...call, earlier: [] });
  handed.set(fn, { substitute, calls, isKept });
  needRouting(handed, true);
  undoAtEnd(fileContext, forgetAll);
}

/** A listener may be removed after its rule has ended. Where one was kept, routing stays on until the file ends. */
onDisarmed(() => {
  for (const [fn, entry] of handed) {
    const { substitute, calls } = entry;
    if (calls.size === 0 || invocationBehind(fn)) continue;
    captured = new WeakMap();
    entry.isKept ||= [...calls.values()].some((call) => isKnownTo(call, substitute));
    calls.clear();
    if (!entry.isKept) handed.delete(fn);
  }
  needRouting(handed, handed.size > 0);
});

/** For a function whose rule has ended: its substitute, where the callee still has that. */
export function keptSubstitute(fn: AnyFunction, call: OpenCall): AnyFunction | undefined {
  const substitute = handed.get(fn)?.substitute;
  return substitute && isKnownTo(call, substitute) ? substitute : undefined;
}
