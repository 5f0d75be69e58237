// The contexts that runners open and end.
import { carrier, endAllContexts, endContext, fileContext, openContext } from './context';
import { rootFlow, workerContext, type Context, type Flow } from './context';
import { runAsWorkOf, stopFollowingWork } from './late-work';

export interface TestRun {
  context: Context | undefined;
  /** Runs a part of the test: its body, a hook or a fixture. */
  run<Result>(part: () => Result): Result;
  /** Throws where a setting turned out to name nothing, unless the test has failed already. */
  end(failed: boolean): void;
}

export interface TestFacts {
  /** With the names of the blocks around it. */
  name: string;
  /** Other tests run meanwhile, so its settings are seen by its own async flow alone. */
  concurrent?: boolean;
  /** For a subtest. */
  outer?: TestRun;
}

export function openTest({ name, concurrent = false, outer }: TestFacts): TestRun {
  const around = outer?.context?.flow ?? rootFlow;
  const confined = concurrent || outer?.context?.confined === true;
  const flow: Flow = confined ? { parent: around, contexts: [] } : around;
  const context = openContext(flow, { confined, isTest: true });
  context.outerTest = outer?.context;
  const position = { flow, suspensions: [] };
  let release = confined && carrier.followsAwaits ? carrier.hold(position) : undefined;
  return {
    context,
    run: (part) =>
      runAsWorkOf({ name, context }, release ? () => carrier.within(position, part) : part),
    end(failed) {
      release?.();
      release = undefined;
      endContext(context, failed);
    },
  };
}

/** For a runner that goes on from one test's callback to the next hook. */
export const runBetweenTests = <Result>(part: () => Result): Result => runAsWorkOf(undefined, part);

export function openGroup(): TestRun {
  const context = openContext(rootFlow, { confined: false, isTest: false });
  return { context, run: runBetweenTests, end: (failed) => endContext(context, failed) };
}

export type Lifetime = 'file' | 'worker';

/** What `part` sets lasts that long, whichever test is running. */
export function runFor<Result>(lifetime: Lifetime, part: () => Result): Result {
  const flow = { parent: undefined, contexts: [lifetime === 'file' ? fileContext : workerContext] };
  return runBetweenTests(() => carrier.carry({ flow, suspensions: [] }, part, () => {}));
}

export function endFile(): void {
  stopFollowingWork();
  endAllContexts();
}
