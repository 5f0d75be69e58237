import type { AnyFunction } from '../protocol/hub';
import { doubtSwallowed } from './swallowed';
import { isProxy } from '../support/platform';
import { apply, construct, isClass, isObject, isPromise, isThenable } from '../support/reflect';
import { Behavior, emptyValue, notImplemented } from './behaviors';
import { keepsRealCode, type Verdict } from './choose';
import { undisturbed } from '../support/bookkeeping';
import { failContextFor } from './forbidden';
import type { DefaultAction, Invocation, Site } from './model';
import type { CallRecord, SettledResult } from './call-record';
import type { Recorder } from './recorder';
import { hideAsyncDetour, hideDetour, withRoomForDetour } from './stacks';

/** A call that a verdict has been given on. */
export interface PendingCall extends Invocation {
  args: unknown[];
  /** Present where it is a `new`. */
  newTarget: AnyFunction | undefined;
  /** Runs the real body, once. */
  real: (args: unknown[]) => unknown;
}

/** For a page, which may be gone before it is asked: told when there is something new to report. */
export const activity: { listener?: () => void } = {};

/** The error for a call that `NotImplemented` or `Forbidden` stops. */
function stop(verdict: Verdict, call: PendingCall): Error {
  const { behavior, labelOf } = verdict.action as DefaultAction;
  const error = notImplemented(labelOf?.(call) ?? call.site, call.args, perform, behavior);
  if (behavior === Behavior.Forbidden) failContextFor(error, verdict.winner!.context);
  return doubtSwallowed(error, call.site.module !== undefined);
}

function runAction(verdict: Verdict, call: PendingCall, receiver: unknown): unknown {
  const action = verdict.action!;
  const { site, args, real } = call;
  if (action.kind === 'replace') return apply(action.body, receiver, args);
  if (action.kind === 'wrap') {
    return apply(action.body, receiver, [(...given: unknown[]) => real(given), ...args]);
  }
  if (action.kind !== 'default' || action.behavior === Behavior.DefaultValue) {
    return undisturbed(() => emptyValue(site.empty, receiver, site.module));
  }
  throw undisturbed(() => stop(verdict, call));
}

function runConstructor(verdict: Verdict, call: PendingCall, newTarget: AnyFunction): object {
  const action = verdict.action!;
  if (action.kind === 'replace' && isClass(action.body)) {
    return construct(action.body, call.args) as object;
  }
  const fresh = Object.create(newTarget.prototype as object) as object;
  // A wrap that builds the instance but returns nothing still means that instance.
  let built = fresh;
  const real = (args: unknown[]): object => (built = call.real(args) as object);
  const returned = runAction(verdict, { ...call, real }, fresh);
  return isObject(returned) ? returned : built;
}

function decide(verdict: Verdict, call: PendingCall): unknown {
  if (keepsRealCode(verdict)) return call.real(call.args);
  const action = verdict.action!;
  if ('handle' in action) return action.handle(call);
  if (call.newTarget) return runConstructor(verdict, call, call.newTarget);
  const { promised, async } = call.site;
  if (!promised || async) return runAction(verdict, call, call.receiver);
  // Its callers count on a promise, and no `async` keyword will make one.
  try {
    const result = runAction(verdict, call, call.receiver);
    return isThenable(result) ? result : Promise.resolve(result);
  } catch (error) {
    if (action.kind === 'default') throw error;
    return Promise.reject(error);
  }
}

function decideTraced(verdict: Verdict, call: PendingCall): unknown {
  let proceed = (): unknown => decide(verdict, call);
  for (const { action } of verdict.watchers ?? []) {
    const inner = proceed;
    if (action.kind === 'trace') proceed = () => action.around(call.site, call.args, inner);
  }
  return proceed();
}

function recordersOf({ winner, watchers }: Verdict): Recorder[] {
  const rules = winner && !watchers?.includes(winner) ? [winner, ...(watchers ?? [])] : watchers!;
  return rules.flatMap(({ recorder }) => recorder ?? []);
}

function record(verdict: Verdict, call: PendingCall): CallRecord[] {
  const { action, winner, watchers } = verdict;
  activity.listener?.();
  if (action && 'body' in action) action.onUse?.();
  // The usual case, which should cost no more than a runner's mock.
  if (!watchers && winner!.recorder) return [winner!.recorder.add(call)];
  return recordersOf(verdict).map((recorder) => recorder.add(call));
}

function recordEnd(records: CallRecord[], type: 'return' | 'throw', value: unknown): void {
  for (let index = 0; index < records.length; index++) records[index]!.end(type, value);
}

function recordSettled(records: CallRecord[], settled: SettledResult): void {
  for (const added of records) added.settle(settled);
  activity.listener?.();
}

/** Whether the real code runs inside its own guard, which shows in stack traces. */
const isDetour = (verdict: Verdict, site: Site): boolean =>
  site.module !== undefined && keepsRealCode(verdict);

/** Records how `promise` settles, and gives the promise to return. */
function follow(
  verdict: Verdict,
  site: Site,
  records: CallRecord[],
  promise: Promise<unknown>,
): Promise<unknown> {
  recordSettled(records, { type: 'incomplete', value: undefined });
  const fulfilled = (value: unknown): unknown => {
    undisturbed(() => recordSettled(records, { type: 'fulfilled', value }));
    return value;
  };
  const rejected = (value: unknown): void =>
    undisturbed(() => {
      recordSettled(records, { type: 'rejected', value });
      if (isDetour(verdict, site)) hideAsyncDetour(value, site);
    });
  // One listener only, which the guard awaits: a second would cut V8's async stack traces short.
  if (isDetour(verdict, site) && site.async) {
    return promise.then(fulfilled, (error: unknown) => {
      rejected(error);
      throw error;
    });
  }
  // Listening marks a rejection as handled, which would be a change for a spy to make.
  if (!keepsRealCode(verdict)) promise.then(fulfilled, rejected);
  return promise;
}

function performDetour(verdict: Verdict, call: PendingCall): unknown {
  try {
    return withRoomForDetour(() => decideTraced(verdict, call));
  } catch (error) {
    undisturbed(() => hideDetour(error, call.site, call.newTarget !== undefined));
    throw error;
  }
}

function recordMade(
  verdict: Verdict,
  call: PendingCall,
  records: CallRecord[],
  result: unknown,
): unknown {
  return undisturbed(() => {
    if (call.newTarget)
      recordersOf(verdict).forEach((recorder, at) => recorder.setReceiver(records[at]!, result));
    // A proxy's `then` may set work off.
    return isPromise(result) && !isProxy(result)
      ? follow(verdict, call.site, records, result)
      : result;
  });
}

/** Carries out a verdict, and records the call for everyone who takes part in it. */
export function perform(verdict: Verdict, call: PendingCall): unknown {
  const records = undisturbed(() => record(verdict, call));
  let result: unknown;
  try {
    const run = isDetour(verdict, call.site)
      ? performDetour
      : verdict.watchers
        ? decideTraced
        : decide;
    result = run(verdict, call);
  } catch (error) {
    recordEnd(records, 'throw', error);
    throw error;
  }
  recordEnd(records, 'return', result);
  return isObject(result) ? recordMade(verdict, call, records, result) : result;
}
