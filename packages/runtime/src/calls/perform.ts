import type { AnyFunction } from '../protocol';
import { apply, construct, isClass, isObject, isPromise, isThenable } from '../support/reflect';
import { Behavior, emptyValue, notImplemented } from './behaviors';
import { keepsRealCode, undisturbed, type Verdict } from './choose';
import type { Action, Invocation } from './model';
import type { Call, Progress } from './recorder';
import { hideDetour } from './stacks';

/** A call that a verdict has been given on. */
export interface Attempt extends Invocation {
  args: unknown[];
  /** Present where it is a `new`. */
  newTarget: AnyFunction | undefined;
  /** Runs the real body, once. */
  real: (args: unknown[]) => unknown;
}

let callsSoFar = 0;

function runAction(action: Action, attempt: Attempt, receiver: unknown): unknown {
  const { site, args, real } = attempt;
  if (action.kind === 'replace') return apply(action.body, receiver, args);
  if (action.kind === 'wrap') {
    return apply(action.body, receiver, [(...given: unknown[]) => real(given), ...args]);
  }
  if (action.kind === 'default' && action.behavior === Behavior.DefaultValue) {
    return undisturbed(() => emptyValue(site.empty));
  }
  throw undisturbed(() => notImplemented(site, args, perform));
}

function runConstructor(action: Action, attempt: Attempt, newTarget: AnyFunction): object {
  if (action.kind === 'replace' && isClass(action.body)) {
    return construct(action.body, attempt.args) as object;
  }
  const fresh = Object.create(newTarget.prototype as object) as object;
  // A wrap that builds the instance but returns nothing still means that instance.
  let built = fresh;
  const real = (args: unknown[]): object => (built = attempt.real(args) as object);
  const returned = runAction(action, { ...attempt, real }, fresh);
  return isObject(returned) ? returned : built;
}

function decide(verdict: Verdict, attempt: Attempt): unknown {
  if (keepsRealCode(verdict)) return attempt.real(attempt.args);
  const { action } = verdict.winner!;
  if (attempt.newTarget) return runConstructor(action, attempt, attempt.newTarget);
  const result = runAction(action, attempt, attempt.receiver);
  // Its callers count on a promise, and no `async` keyword will make one.
  return attempt.site.promised && !attempt.site.async && !isThenable(result)
    ? Promise.resolve(result)
    : result;
}

function decideTraced(verdict: Verdict, attempt: Attempt): unknown {
  let proceed = (): unknown => decide(verdict, attempt);
  for (const { action } of verdict.watchers ?? []) {
    const inner = proceed;
    if (action.kind === 'trace') proceed = () => action.around(attempt.site, attempt.args, inner);
  }
  return proceed();
}

function record({ winner, watchers }: Verdict, attempt: Attempt, progress: Progress): Call[] {
  const { site, args, receiver } = attempt;
  const calls = winner?.recorder ? [winner.recorder.add(site.id, args, receiver, progress)] : [];
  for (const { recorder } of watchers ?? []) {
    if (recorder) calls.push(recorder.add(site.id, args, receiver, progress));
  }
  return calls;
}

function recordSettling(
  calls: Call[],
  progress: Progress,
  rejected: boolean,
  value: unknown,
): void {
  progress.settled = rejected ? 'rejected' : 'fulfilled';
  progress.settledValue = value;
  if (rejected) for (const call of calls) call.error = value;
}

/** Carries out a verdict, and records the call for everyone who takes part in it. */
export function perform(verdict: Verdict, attempt: Attempt): unknown {
  const progress: Progress = {
    order: ++callsSoFar,
    state: 'incomplete',
    settled: 'incomplete',
    settledValue: undefined,
  };
  const calls = undisturbed(() => record(verdict, attempt, progress));
  const { site } = attempt;
  const isDetour = site.module !== undefined && keepsRealCode(verdict);
  const noteFailure = (error: unknown): void => {
    recordSettling(calls, progress, true, error);
    if (isDetour) hideDetour(error, site);
  };
  let result: unknown;
  try {
    result = verdict.watchers ? decideTraced(verdict, attempt) : decide(verdict, attempt);
  } catch (error) {
    progress.state = 'throw';
    undisturbed(() => noteFailure(error));
    throw error;
  }
  progress.state = 'return';
  return undisturbed(() => {
    for (const call of calls) {
      call.result = result;
      if (attempt.newTarget) call.receiver = result;
    }
    if (!isPromise(result)) {
      recordSettling(calls, progress, false, result);
      return result;
    }
    const noteValue = (value: unknown): unknown => (
      recordSettling(calls, progress, false, value),
      value
    );
    // One listener only, which the guard awaits: a second would cut V8's async stack traces short.
    if (isDetour && site.async) {
      return result.then(noteValue, (error: unknown) => {
        undisturbed(() => noteFailure(error));
        throw error;
      });
    }
    // Listening marks a rejection as handled, which would be a change for a spy to make.
    if (!keepsRealCode(verdict)) result.then(noteValue, noteFailure);
    return result;
  });
}
