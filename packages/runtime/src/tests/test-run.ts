// The contexts that runners open and end.
import { isStrict } from '../calls/loads';
import { undisturbed } from '../support/bookkeeping';
import { attempt } from '../support/reflect';
import { carrier, endAllContexts, endContext, fileContext, openContext } from '../contexts/context';
import { rootFlow, workerContext, type Context, type AsyncFlow } from '../contexts/context';
import { contextsOfTest, endFrom, isOpen } from '../contexts/context';
import type { Failure, TestFacts, TestRun } from '../contexts/test-facts';
import { explanationOf } from '../contexts/doubts';
import { runAsWorkOf, stopFollowingWork } from '../contexts/late-work';
import { stopWatchingOtherThreads, watchOtherThreads } from '../contexts/other-threads';
import { dropCopiedMocks } from '../externals/node-exports';
import { keepFencesForLateWork } from '../outside/late-fences';
import { strictError } from './strict';

export interface Listener {
  testEnded(test: TestFacts, hasPassed: boolean): void;
  fileEnded(): void;
}

export const listeners = new Set<Listener>();

const textOf = (error: unknown): string =>
  attempt(() => String((error as Error).message ?? error)) ?? '';

function hasOpenChecks(test: Context): boolean {
  const own = contextsOfTest(test).filter((each) => each.test);
  return own.some(({ checks }) => checks.size > 0) || strictError(own) !== undefined;
}

function endTest(test: Context, failure: Failure | undefined): void {
  if (!isOpen(test)) return;
  const contexts = contextsOfTest(test);
  const explanation =
    failure?.explain && explanationOf(contexts, failure.errors.map(textOf).join('\n'));
  const hasRunThrough = !failure && !test.facts!.wasSkipped?.();
  const unused = !hasRunThrough ? undefined : strictError(contexts.filter((each) => each.test));
  // Last, since an id that matched nothing says more.
  if (unused)
    test.checks.add(() => {
      throw unused;
    });
  let hasPassed = false;
  try {
    endContext(test, failure !== undefined);
    hasPassed = hasRunThrough;
  } finally {
    for (const listener of listeners) listener.testEnded(test.facts!, hasPassed);
  }
  if (explanation) failure.explain!(explanation);
}

let testsSoFar = 0;

export function openTest(facts: TestFacts): TestRun {
  dropCopiedMocks();
  const { name, concurrent = false, outer } = facts;
  const around = outer?.context?.flow ?? rootFlow;
  const confined = concurrent || outer?.context?.confined === true;
  const flow: AsyncFlow = confined ? { parent: around, contexts: [] } : around;
  const context = openContext(flow, { confined, isTest: true });
  context.outerTest = outer?.context;
  context.facts = facts;
  watchOtherThreads(context);
  const starter = { name, context, serial: testsSoFar++ };
  const position = { flow, suspensions: [] };
  let release = confined && carrier.followsAwaits ? carrier.hold(position) : undefined;
  return {
    context,
    run: (part) => runAsWorkOf(starter, release ? () => carrier.within(position, part) : part),
    mayFailAtEnd: () => undisturbed(() => hasOpenChecks(context)),
    end(failure) {
      release?.();
      release = undefined;
      undisturbed(() => endTest(context, failure));
    },
  };
}

/** For a runner that goes on from one test's callback to the next hook. */
export const runBetweenTests = <Result>(part: () => Result): Result => runAsWorkOf(undefined, part);

/** What is set for a `describe` block ends with it only under `strict`. */
export function openGroup(extent: 'file' | 'block'): TestRun {
  const context = openContext(rootFlow, { confined: false, isTest: false });
  watchOtherThreads();
  const end = (): void => void ((extent === 'file' || isStrict()) && endFrom(context));
  return { context, run: runBetweenTests, mayFailAtEnd: () => false, end };
}

export type Lifetime = 'file' | 'worker';

/** What `part` sets lasts that long, whichever test is running. */
export function runFor<Result>(lifetime: Lifetime, part: () => Result): Result {
  const flow = { parent: undefined, contexts: [lifetime === 'file' ? fileContext : workerContext] };
  return runBetweenTests(() => carrier.carry({ flow, suspensions: [] }, part, () => {}));
}

export function endFile(): void {
  if (!undisturbed(() => keepFencesForLateWork(testsSoFar))) stopFollowingWork();
  stopWatchingOtherThreads();
  try {
    endAllContexts();
  } finally {
    dropCopiedMocks();
    for (const listener of listeners) undisturbed(() => listener.fileEnded());
  }
}
