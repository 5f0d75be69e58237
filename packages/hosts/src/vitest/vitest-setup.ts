// Gives each Vitest test a context. The plugin adds this file to `setupFiles`.
import { connect } from '@indirections/core/connect';
import {
  describeRunner,
  provideConnect,
  endFile,
  hasRuntime,
  whenRuntimeLoads,
  type TestFile,
} from '@indirections/runtime/for-runners';
import * as vitest from 'vitest';
import { equalityOf } from '../matchers';
import { runAsTest } from '../run-as-test';
import { giveBlocksContexts } from './blocks';
import { watchFixtures } from './fixtures';
import { extendCallMatchers } from './matchers';
import { factsOf, hasConcurrentTests, failureIn, namesIn, type Task } from './task';
import { PROVIDED, type Provided } from './provided';
import { giveContexts, type Tasks } from './without-around-each';

const provided = vitest.inject(PROVIDED as never) as Provided | undefined;

// Named apart from the import, so that Vite does not look for a module that a browser lacks.
const load = (name: string): Promise<unknown> => import(/* @vite-ignore */ name);

let fileTask: Task | undefined;

function testFile(): TestFile | undefined {
  type Worker = {
    filepath?: string;
    config: { snapshotOptions: { updateSnapshot: TestFile['updates'] } };
  };
  const { filepath: path, config } = Reflect.get(globalThis, '__vitest_worker__') as Worker;
  const mayHaveTest = (name: string): boolean => !fileTask || namesIn(fileTask).has(name);
  return path === undefined
    ? undefined
    : { path, updates: config.snapshotOptions.updateSnapshot, mayHaveTest };
}

describeRunner({
  testFile,
  makeMock: vitest.vi.fn,
  equals: equalityOf(vitest.expect),
  isStrict: () => provided?.strict,
  setUpFiles: () => provided?.setUpFiles ?? [],
});
if (typeof process === 'object' && !process.getBuiltinModule && process.versions?.node) {
  const { createRequire } = (await load('node:module')) as typeof import('node:module');
  describeRunner({ loadBuiltin: createRequire(import.meta.url) });
}

provideConnect(connect);
watchFixtures(vitest.test);
whenRuntimeLoads(extendCallMatchers);

/** The async flow of a concurrent test can only be followed from its start. */
async function loadRuntimeFor(task: Task): Promise<void> {
  if (!hasRuntime() && hasConcurrentTests(task)) await import('@indirections/runtime');
}

if (typeof vitest.aroundEach === 'function') {
  // Not through `aroundEach` and its like, which would run the automatic fixtures ahead of the hook.
  const collector = vitest.TestRunner.getCurrentSuite();
  collector.on('beforeAll', (file) =>
    giveBlocksContexts((fileTask = file), vitest.TestRunner.getSuiteHooks as never),
  );
  collector.on('aroundEach', async (runTest, { task }) => {
    const facts = factsOf(task);
    await loadRuntimeFor(facts);
    await runAsTest(facts, runTest, () => failureIn(task));
  });
} else {
  const tasks = (await load(['vitest', 'suite'].join('/'))) as Tasks;
  vitest.beforeAll(async (file) => {
    await loadRuntimeFor(file);
    giveContexts(tasks, file);
    giveBlocksContexts((fileTask = file), tasks.getHooks);
  });
}

vitest.afterAll(() => endFile());
