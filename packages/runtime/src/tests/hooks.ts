// The hooks that run once for a block. They have no context of their own, but a recording is kept for them.
import { Carrier } from '../contexts/carrier';
import { currentContext, openTests } from '../contexts/context';
import type { TestFacts, TestRun } from '../contexts/test-facts';
import { dropCopiedMocks } from '../externals/node-exports';
import { listeners } from './test-run';

const open = new Set<TestFacts>();
const carrier = new Carrier<TestFacts>();

export function openHook(given: TestFacts): TestRun {
  dropCopiedMocks();
  const facts = { ...given, isHook: true };
  open.add(facts);
  const release = facts.concurrent && carrier.followsAwaits ? carrier.hold(facts) : undefined;
  return {
    context: undefined,
    run: (part) => (release ? carrier.within(facts, part) : part()),
    mayFailAtEnd: () => false,
    end(failure) {
      if (!open.delete(facts)) return;
      release?.();
      for (const listener of listeners)
        listener.testEnded(
          { ...facts, hasFailed: () => Boolean(failure ?? facts.hasFailed?.()) },
          true,
        );
    },
  };
}

/** The test or hook that the running code is part of. Undefined where none is running. */
export function runningTest(): TestFacts | 'unknown' | undefined {
  const own = currentContext().test?.facts ?? carrier.current;
  if (own) return own;
  if (open.size > 1 || openTests().length > 0) return 'unknown';
  return [...open][0];
}
