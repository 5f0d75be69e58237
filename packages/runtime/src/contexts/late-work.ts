// A timer that one test leaves behind must not set anything in the next. So all that a test sets
// off carries that test along.
import type { AsyncLocalStorage } from 'node:async_hooks';
import { hub } from '../support/meeting';
import { IndirectionsError } from '../support/errors';
import { nodeModule } from '../support/platform';
import { quote } from '../support/preview';
import { currentContext, isOpen, type Context } from './context';

export interface Starter {
  name: string;
  context: Context;
}

let starters: AsyncLocalStorage<Starter | undefined> | undefined;

export function runAsWorkOf<Result>(starter: Starter | undefined, part: () => Result): Result {
  if (starter && !starters) {
    const hooks = nodeModule('async_hooks') as typeof import('node:async_hooks') | undefined;
    starters = hooks && new hooks.AsyncLocalStorage();
  }
  return starters ? starters.run(starter, part) : part();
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
