// A timer that one test leaves behind must not set anything in the next. So all that a test sets
// off carries that test along.
import type { AsyncLocalStorage } from 'node:async_hooks';
import { hub } from '../support/meeting';
import { IndirectionsError } from '../support/errors';
import { nodeModule } from '../support/platform';
import { quote } from '../support/preview';
import { currentContext, isOpen, workerContext, type Context } from './context';

export interface Starter {
  name: string;
  context: Context;
  /** A later test has a greater one. */
  serial: number;
}

let starters: AsyncLocalStorage<Starter | undefined> | undefined;

/** Undefined on a platform without async context. */
function makeStorage(): typeof starters {
  const hooks = nodeModule('async_hooks') as typeof import('node:async_hooks') | undefined;
  return hooks && new hooks.AsyncLocalStorage();
}

export function runAsWorkOf<Result>(starter: Starter | undefined, part: () => Result): Result {
  if (starter) starters ??= makeStorage();
  return starters ? starters.run(starter, part) : part();
}

/** Its context never ends, so the runner's work is never late. */
const RUNNER: Starter = { name: 'the runner', context: workerContext, serial: -1 };

export const runAsRunner = <Result>(part: () => Result): Result => runAsWorkOf(RUNNER, part);

/** Marks the rest of the running async flow as the runner's. */
export const goOnAsRunner = (): void => (starters ??= makeStorage())?.enterWith(RUNNER);

export const isWorkOfRunner = (): boolean => starters?.getStore() === RUNNER;

/** The test that has set the running code off, where that test has ended. */
export function endedTestBehind(): Starter | undefined {
  const starter = starters?.getStore();
  return starter && !isOpen(starter.context) ? starter : undefined;
}

/** While a storage is enabled, every promise of the process is slower. */
export const stopFollowingWork = (): void => starters?.disable();

/** The current context, unless the running code has outlived its test. */
export function contextToSetIn(): Context {
  const context = currentContext();
  const starter = starters?.getStore();
  if (hub.runner?.whyNoContexts) throw new IndirectionsError(hub.runner.whyNoContexts);
  // What an `isolate(fn)` sets reaches no other code.
  const isApart = context.flow.contexts[0]?.confined === true;
  if (!starter || isOpen(starter.context) || isApart) return context;
  throw new IndirectionsError(
    `This code was started by the test ${quote(starter.name)}, which has ended, so what it sets would ` +
      'land in another test. Have that test await or cancel it. If a shared resource calls back here, ' +
      'create that in beforeAll, or set this before the call.',
  );
}
