// How a host reaches the runtime. This does not load it: a test file that never imports the API pays
// neither for that nor for async context. What is open when it does load gets its context then.
import type { Failure, TestFacts, TestRun } from './contexts/test-facts';
import type { Lifetime } from './tests/test-run';
import { hub } from './support/meeting';
import type { Connect } from './protocol/hub';
import type { CallCounter, Runner, TestFile } from './protocol/runner';
import type { Internals } from './start/internals';
import { unspiedNode } from './support/platform';

export { endLeftovers } from './contexts/leftovers';
export type { CallCounter, Failure, Runner, TestFacts, TestFile, TestRun };

const internals = (): Internals | undefined =>
  (hub.runtime as { internals: Internals } | undefined)?.internals;

/** For a host that reports on its tests itself. */
export { internals as runtimeInternals };

export const hasRuntime = (): boolean => hub.runtime !== undefined;

export function describeRunner(runner: Runner): void {
  hub.runner = { ...hub.runner, ...runner };
}

/** For an adapter that cannot import `for-node`, since it runs in browsers too. It has to come ahead of the user's set-up files. */
export const takeNodeFunctions = (): void => void unspiedNode();

/** As in `for-node`, for such an adapter once it knows that it is in Node. */
export const withoutSpies = <Result>(work: () => Result): Result =>
  unspiedNode()!.withoutSpies(work);

/** False in a `vm` context, and on a platform other than Node. */
export const isInMainRealm = (): boolean =>
  unspiedNode()?.vm.runInThisContext('globalThis') === globalThis;

/** The run goes on, but a test that sets anything is stopped, since nothing would undo that. */
export function giveUpContexts(host: string, what: string): void {
  describeRunner({
    whyNoContexts:
      `This version of ${host} is not supported: ${what} is not as indirections knows it, so a setting ` +
      `would outlast its test. Upgrade indirections, or go back to an earlier ${host}.`,
  });
}

/** So that compiled files need not each carry it. */
export function provideConnect(connect: Connect): void {
  hub.connect ??= connect;
}

export function whenRuntimeLoads(start: () => void): void {
  if (hasRuntime()) start();
  else hub.onStart = [...(hub.onStart ?? []), start];
}

/** What to give the call matcher `name` in place of `[received, ...expected]`. */
export const forMatcher = (name: string, given: unknown[]): unknown[] =>
  internals()!.forMatcher(name, given);

function deferred(open: (runtime: Internals) => TestRun): TestRun {
  let opened: TestRun | undefined;
  const start = (): void => void (opened = open(internals()!));
  whenRuntimeLoads(start);
  return {
    get context() {
      return opened?.context;
    },
    run: (part) => (opened ? opened.run(part) : part()),
    mayFailAtEnd: () => opened?.mayFailAtEnd() === true,
    end(failure) {
      hub.onStart = hub.onStart?.filter((other) => other !== start);
      opened?.end(failure);
    },
  };
}

/** For a concurrent test the runtime has to be there already, to follow its async flow. */
export const openTest = (facts: TestFacts): TestRun =>
  deferred((runtime) => runtime.openTest(facts));

export const openHook = (facts: TestFacts): TestRun =>
  deferred((runtime) => runtime.openHook(facts));

/** A context around several tests. */
export const openGroup = (extent: 'file' | 'block'): TestRun =>
  deferred((runtime) => runtime.openGroup(extent));

/** Runs what belongs to no one test, though a test may have set it off. */
export const runFor = <Result>(lifetime: Lifetime, part: () => Result): Result =>
  hasRuntime() ? internals()!.runFor(lifetime, part) : part();

export const runBetweenTests = <Result>(part: () => Result): Result =>
  hasRuntime() ? internals()!.runBetweenTests(part) : part();

export const endFile = (): void => internals()?.endFile();

/** For the moment between the set-up files and the first test file, where the set-up files load only once. */
export const keepSetUpSettings = (): void => internals()?.keepSetUpSettings();
