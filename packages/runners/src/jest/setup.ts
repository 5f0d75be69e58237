// Gives each Jest test a context. Jest has no public way to run code around a concurrent test,
// or after all of a user's hooks, so this reaches into the state of jest-circus.
import { createRequire } from 'node:module';
import { internals, type TestRun } from '@indirections/runtime/internals';
import { afterAll, afterEach, beforeAll, beforeEach, jest } from '@jest/globals';
import { runAsTest } from '../run-as-test';

interface Test {
  type: 'test';
  concurrent: boolean;
  errors: unknown[];
  fn: (this: unknown, done?: (error?: Error) => void) => unknown;
}

interface Block {
  type: 'describeBlock';
  children: (Test | Block)[];
  hooks: unknown[];
}

interface CircusState {
  rootDescribeBlock: Block;
  currentlyRunningTest?: Test;
}

function findCircusState(): CircusState | undefined {
  const key = Object.getOwnPropertySymbols(globalThis).find(
    ({ description }) => description === 'JEST_STATE_SYMBOL',
  );
  return key && (Reflect.get(globalThis, key) as CircusState);
}

function confineConcurrentTests({ children }: Block): void {
  for (const child of children) {
    if (child.type === 'describeBlock') confineConcurrentTests(child);
    if (child.type !== 'test' || !child.concurrent) continue;
    const { fn } = child;
    child.fn = function () {
      const untilDone = (): Promise<void> =>
        new Promise((resolve, reject) =>
          fn.call(this, (error) => (error ? reject(error) : resolve())),
        );
      return runAsTest({ concurrent: true }, fn.length > 0 ? untilDone : () => fn.call(this));
    };
  }
}

/** Hooks run in the order they were added, and the last `count` have to stay last. */
function keepLast(hooks: unknown[], count: number): void {
  hooks.push = (...added) => {
    hooks.splice(-count, 0, ...added);
    return hooks.length;
  };
}

internals.provideBuiltins(createRequire(import.meta.url));

// Under `automock`, every call of the API would silently do nothing.
for (const entry of ['./index.cjs', './logs.cjs']) jest.unmock(entry);

const state = findCircusState();
let test: TestRun | undefined;

beforeAll(() => {
  if (state) confineConcurrentTests(state.rootDescribeBlock);
});
beforeEach(() => {
  test = internals.openTest();
});
afterEach(() => test?.end((state?.currentlyRunningTest?.errors.length ?? 0) > 0));
afterAll(() => internals.endAllContexts());
if (state) keepLast(state.rootDescribeBlock.hooks, 2);
