// The contexts that runners open and end.
import { undisturbed } from '../calls/choose';
import { attempt } from '../support/reflect';
import { carrier, endAllContexts, endContext, fileContext, openContext } from './context';
import { rootFlow, workerContext, type Context, type AsyncFlow } from './context';
import { contextsOfTest, endFrom, isOpen } from './context';
import { explanationOf } from './doubts';
import { runAsWorkOf, stopFollowingWork } from './late-work';
import { stopWatchingOtherThreads, watchOtherThreads } from './other-threads';
import { isStrict, unusedBodiesError } from './strict';

export interface TestRun {
  context: Context | undefined;
  /** Runs a part of the test: its body, a hook or a fixture. */
  run<Result>(part: () => Result): Result;
  /** Throws where a setting turned out to name nothing, unless the test has failed already. */
  end(failure?: Failure): void;
}

export interface Failure {
  errors: unknown[];
  /** Shows `text` below them. */
  explain?: (text: string) => void;
}

export interface Listener {
  testEnded(test: TestFacts, hasPassed: boolean): void;
  fileEnded(): void;
}

export const listeners = new Set<Listener>();

const textOf = (error: unknown): string =>
  attempt(() => String((error as Error).message ?? error)) ?? '';

function endTest(test: Context, failure: Failure | undefined): void {
  if (!isOpen(test)) return;
  const contexts = contextsOfTest(test);
  const explanation =
    failure?.explain && explanationOf(contexts, failure.errors.map(textOf).join('\n'));
  const hasRunThrough = !failure && !test.facts!.wasSkipped?.();
  const unused = !hasRunThrough
    ? undefined
    : unusedBodiesError(contexts.filter((each) => each.test));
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

export interface TestFacts {
  /** With the names of the blocks around it. */
  name: string;
  /** The same, with a number where an earlier test of its file has that name. */
  uniqueName?: () => string;
  /** It may skip itself half-way. */
  wasSkipped?: () => boolean;
  /** The runner's last word, which may come after its context has ended. It is asked when the file ends. */
  hasFailed?: () => boolean;
  /** It stands for the `beforeAll` or the `afterAll` hooks of a block. */
  isHook?: boolean;
  /** Other tests run meanwhile, so its settings are seen by its own async flow alone. */
  concurrent?: boolean;
  /** For a subtest. */
  outer?: TestRun;
}

export function openTest(facts: TestFacts): TestRun {
  const { name, concurrent = false, outer } = facts;
  const around = outer?.context?.flow ?? rootFlow;
  const confined = concurrent || outer?.context?.confined === true;
  const flow: AsyncFlow = confined ? { parent: around, contexts: [] } : around;
  const context = openContext(flow, { confined, isTest: true });
  context.outerTest = outer?.context;
  context.facts = facts;
  watchOtherThreads(context);
  const position = { flow, suspensions: [] };
  let release = confined && carrier.followsAwaits ? carrier.hold(position) : undefined;
  return {
    context,
    run: (part) =>
      runAsWorkOf({ name, context }, release ? () => carrier.within(position, part) : part),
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
  return { context, run: runBetweenTests, end };
}

export type Lifetime = 'file' | 'worker';

/** What `part` sets lasts that long, whichever test is running. */
export function runFor<Result>(lifetime: Lifetime, part: () => Result): Result {
  const flow = { parent: undefined, contexts: [lifetime === 'file' ? fileContext : workerContext] };
  return runBetweenTests(() => carrier.carry({ flow, suspensions: [] }, part, () => {}));
}

export function endFile(): void {
  stopFollowingWork();
  stopWatchingOtherThreads();
  try {
    endAllContexts();
  } finally {
    for (const listener of listeners) undisturbed(() => listener.fileEnded());
  }
}
