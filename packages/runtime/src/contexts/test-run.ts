// The context of one test, for the hosts to open and end.
import { carrier, endContext, openContext, rootFlow, type Context, type Flow } from './context';

export interface TestRun {
  context: Context;
  /** Runs a part of the test: its body, a hook or a fixture. */
  run<Result>(part: () => Result): Result;
  /** Throws where a setting turned out to name nothing, unless the test has failed already. */
  end(failed: boolean): void;
}

export interface TestFacts {
  /** Other tests run meanwhile, so its settings are seen by its own async flow alone. */
  concurrent?: boolean;
  /** For a subtest. */
  outer?: TestRun;
}

export function openTest({ concurrent = false, outer }: TestFacts = {}): TestRun {
  const around = outer?.context.flow ?? rootFlow;
  const confined = concurrent || outer?.context.confined === true;
  const flow: Flow = confined ? { parent: around, contexts: [] } : around;
  const context = openContext(flow, { confined, isTest: true });
  context.outerTest = outer?.context;
  const position = { flow, suspensions: [] };
  let release = confined && carrier.followsAwaits ? carrier.hold(position) : undefined;
  return {
    context,
    run: (part) => (release ? carrier.within(position, part) : part()),
    end(failed) {
      release?.();
      release = undefined;
      endContext(context, failed);
    },
  };
}
