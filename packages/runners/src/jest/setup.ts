// Gives each Jest test a context.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { describeRunner, endFile, hasRuntime, openTest } from '@indirections/runtime/for-runners';
import type { TestRun } from '@indirections/runtime/for-runners';
import { afterAll, afterEach, beforeAll, beforeEach, jest } from '@jest/globals';
import { loadRuntime } from '../load-runtime';
import { blocksAround, findCircusState, fullNameOf, keepOutermost, testsIn } from './circus';
import type { Test } from './circus';
import { inOwnContext, runningThrough } from './parts';
import { setUpFileFinder } from './set-up-files';

const load = createRequire(import.meta.url);
const setUpFiles = setUpFileFinder(load, fileURLToPath(import.meta.url));

describeRunner({
  loadBuiltin: load,
  makeMock: jest.fn,
  setUpFiles,
  packageExports: () =>
    new Map(
      Object.keys(load.cache)
        .filter((file) => file.includes('node_modules'))
        .map((file) => [file, load.cache[file]?.exports]),
    ),
});

// Under `automock`, every call of the API would silently do nothing.
for (const entry of ['./index.cjs', './logs.cjs']) jest.unmock(entry);

const state = findCircusState();
let running: TestRun | undefined;

const wrapped = new WeakSet<object>();

/** So that the work which they leave behind can be told from the next test's. */
function wrapPartsOf(test: Test): void {
  const hooks = blocksAround(test).flatMap((block) => block.hooks);
  for (const part of [test, ...hooks.filter(({ type }) => type.endsWith('Each'))]) {
    if (wrapped.has(part) || part.fn === open) continue;
    wrapped.add(part);
    part.fn = runningThrough((step) => (running ? running.run(step) : step()), part.fn);
  }
}

function open(): void {
  const test = state?.currentlyRunningTest;
  running = openTest({ name: test ? fullNameOf(test) : '' });
  if (test && hasRuntime()) wrapPartsOf(test);
}

beforeAll(() => {
  // Ahead of the first module reset.
  if (hasRuntime()) setUpFiles();
  for (const test of state ? testsIn(state.rootDescribeBlock) : []) {
    if (!test.concurrent || !test.fn) continue;
    loadRuntime();
    test.fn = inOwnContext({ name: fullNameOf(test), concurrent: true }, test.fn);
  }
});
beforeEach(open);
afterEach(() => running?.end((state?.currentlyRunningTest?.errors.length ?? 0) > 0));
afterAll(() => endFile());
if (state) keepOutermost(state.rootDescribeBlock.hooks);
