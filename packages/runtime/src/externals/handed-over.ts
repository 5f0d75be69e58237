// A library may keep a function that it is given, and compare it with what it is given later, as `on`
// and `off` do. So it has to get the same one each time: the real function or its substitute.
import { packageOf } from '../calls/callers';
import { fileContext, undoAtEnd } from '../contexts/context';
import type { AnyFunction } from '../protocol/hub';
import { capturedValues, privateValues } from '../support/inspector';
import { isObject, sourceOf } from '../support/reflect';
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

/**
 * By receiver, its `#private` values and the call that they were read for. Only the inspector shows them, which is
 * too slow to ask at each call of a loop. Another method, or another function, is worth asking again.
 */
let hidden = new WeakMap<object, { callee: AnyFunction; fn: AnyFunction; values: unknown[] }>();
/** By callee, whether its closure holds a function. A package's closure may be large. */
let inClosure = new WeakMap<object, Map<AnyFunction, boolean>>();

function forgetAnswers(): void {
  [hidden, inClosure] = [new WeakMap(), new WeakMap()];
}
onRoutingSwitch(forgetAnswers);

function isInClosureOf(callee: AnyFunction, fn: AnyFunction): boolean {
  const known = inClosure.get(callee) ?? inClosure.set(callee, new Map()).get(callee)!;
  if (!known.has(fn)) known.set(fn, holds((packageOf(callee) && capturedValues(callee)) || [], fn));
  return known.get(fn)!;
}

function isInReceiver(callee: AnyFunction, receiver: object, fn: AnyFunction): boolean {
  const last = hidden.get(receiver);
  if ((last?.callee !== callee || last.fn !== fn) && /\.#\w/.test(sourceOf(callee)))
    hidden.set(receiver, { callee, fn, values: privateValues(receiver) ?? [] });
  return holds([receiver, ...(hidden.get(receiver)?.values ?? [])], fn);
}

/** Whether the callee has `fn` in a list of its own, or has been given such a list. */
export function isKnownTo({ callee, receiver, earlier }: OpenCall, fn: AnyFunction): boolean {
  const real = unpatched(callee);
  return (
    holds(earlier, fn, 0) ||
    (isObject(receiver) && isInReceiver(real, receiver, fn)) ||
    isInClosureOf(real, fn)
  );
}

/** A chain such as `_(rows).map(fn)` makes a new receiver for each call. */
const MAX_RECEIVERS = 100;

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
  const entry = { substitute, calls, isKept };
  if (calls.size > MAX_RECEIVERS) {
    const [key, oldest] = calls.entries().next().value!;
    entry.isKept ||= isKnownTo(oldest, substitute);
    calls.delete(key);
  }
  handed.set(fn, entry);
  needRouting(handed, true);
  undoAtEnd(fileContext, forgetAll);
}

/** A listener may be removed after its rule has ended. Where one was kept, routing stays on until the file ends. */
onDisarmed(() => {
  for (const [fn, entry] of handed) {
    const { substitute, calls } = entry;
    if (calls.size === 0 || invocationBehind(fn)) continue;
    forgetAnswers();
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
