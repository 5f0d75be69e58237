import type { AnyFunction } from '../protocol';
import { doubtSwallowed } from '../contexts/doubts';
import { apply, construct, isClass, isObject, isPromise, isThenable } from '../support/reflect';
import { Behavior, emptyValue, notImplemented } from './behaviors';
import { keepsRealCode, undisturbed, type Verdict } from './choose';
import type { Action, Invocation, Site } from './model';
import type { Entry, SettledResult } from './entry';
import type { Recorder } from './recorder';
import { hideAsyncDetour, hideDetour, makeRoomForDetour } from './stacks';

/** A call that a verdict has been given on. */
export interface Attempt extends Invocation {
  args: unknown[];
  /** Present where it is a `new`. */
  newTarget: AnyFunction | undefined;
  /** Runs the real body, once. */
  real: (args: unknown[]) => unknown;
}

function runAction(action: Action, attempt: Attempt, receiver: unknown): unknown {
  const { site, args, real } = attempt;
  if (action.kind === 'replace') return apply(action.body, receiver, args);
  if (action.kind === 'wrap') {
    return apply(action.body, receiver, [(...given: unknown[]) => real(given), ...args]);
  }
  if (action.kind !== 'default' || action.behavior === Behavior.DefaultValue) {
    return undisturbed(() => emptyValue(site.empty, receiver, site.module));
  }
  throw undisturbed(() => doubtSwallowed(notImplemented(site, args, perform)));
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
  const action = verdict.action!;
  if ('handle' in action) return action.handle(attempt);
  if (attempt.newTarget) return runConstructor(action, attempt, attempt.newTarget);
  const { promised, async } = attempt.site;
  if (!promised || async) return runAction(action, attempt, attempt.receiver);
  // Its callers count on a promise, and no `async` keyword will make one.
  try {
    const result = runAction(action, attempt, attempt.receiver);
    return isThenable(result) ? result : Promise.resolve(result);
  } catch (error) {
    if (action.kind === 'default') throw error;
    return Promise.reject(error);
  }
}

function decideTraced(verdict: Verdict, attempt: Attempt): unknown {
  let proceed = (): unknown => decide(verdict, attempt);
  for (const { action } of verdict.watchers ?? []) {
    const inner = proceed;
    if (action.kind === 'trace') proceed = () => action.around(attempt.site, attempt.args, inner);
  }
  return proceed();
}

function recordersOf({ winner, watchers }: Verdict): Recorder[] {
  const rules = winner && !watchers?.includes(winner) ? [winner, ...(watchers ?? [])] : watchers!;
  return rules.flatMap(({ recorder }) => recorder ?? []);
}

function record(verdict: Verdict, attempt: Attempt): Entry[] {
  const { action, winner, watchers } = verdict;
  if (action && 'body' in action) action.onUse?.();
  // The usual case, which should cost no more than a runner's mock.
  if (!watchers && winner!.recorder) return [winner!.recorder.add(attempt)];
  return recordersOf(verdict).map((recorder) => recorder.add(attempt));
}

function recordEnd(entries: Entry[], type: 'return' | 'throw', value: unknown): void {
  for (let index = 0; index < entries.length; index++) entries[index]!.end(type, value);
}

function recordSettled(entries: Entry[], settled: SettledResult): void {
  for (const entry of entries) entry.settle(settled);
}

/** Whether the real code runs inside its own guard, which shows in stack traces. */
const isDetour = (verdict: Verdict, site: Site): boolean =>
  site.module !== undefined && keepsRealCode(verdict);

/** Records how `promise` settles, and gives the promise to return. */
function follow(
  verdict: Verdict,
  site: Site,
  entries: Entry[],
  promise: Promise<unknown>,
): Promise<unknown> {
  recordSettled(entries, { type: 'incomplete', value: undefined });
  const fulfilled = (value: unknown): unknown => {
    undisturbed(() => recordSettled(entries, { type: 'fulfilled', value }));
    return value;
  };
  const rejected = (value: unknown): void =>
    undisturbed(() => {
      recordSettled(entries, { type: 'rejected', value });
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

function performDetour(verdict: Verdict, attempt: Attempt): unknown {
  const giveRoomBack = makeRoomForDetour();
  try {
    return decideTraced(verdict, attempt);
  } catch (error) {
    undisturbed(() => hideDetour(error, attempt.site, attempt.newTarget !== undefined));
    throw error;
  } finally {
    giveRoomBack?.();
  }
}

function recordMade(
  verdict: Verdict,
  attempt: Attempt,
  entries: Entry[],
  result: unknown,
): unknown {
  return undisturbed(() => {
    if (attempt.newTarget)
      recordersOf(verdict).forEach((recorder, at) => recorder.setReceiver(entries[at]!, result));
    return isPromise(result) ? follow(verdict, attempt.site, entries, result) : result;
  });
}

/** Carries out a verdict, and records the call for everyone who takes part in it. */
export function perform(verdict: Verdict, attempt: Attempt): unknown {
  const entries = undisturbed(() => record(verdict, attempt));
  let result: unknown;
  try {
    const run = isDetour(verdict, attempt.site)
      ? performDetour
      : verdict.watchers
        ? decideTraced
        : decide;
    result = run(verdict, attempt);
  } catch (error) {
    recordEnd(entries, 'throw', error);
    throw error;
  }
  recordEnd(entries, 'return', result);
  return isObject(result) ? recordMade(verdict, attempt, entries, result) : result;
}
