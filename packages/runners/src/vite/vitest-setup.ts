// Gives each Vitest test a context. The plugin adds this file to `setupFiles`.
import { IndirectionsError } from '@indirections/runtime/errors';
import { internals } from '@indirections/runtime/internals';
import * as vitest from 'vitest';

interface Task {
  concurrent?: boolean;
  suite?: Task;
}

const runsAlongsideOthers = (task: Task | undefined): boolean =>
  task !== undefined && (task.concurrent === true || runsAlongsideOthers(task.suite));

if (typeof vitest.aroundEach !== 'function') {
  throw new IndirectionsError(
    'indirections/vite needs `aroundEach`. Upgrade to Vitest 4.1 or later.',
  );
}

vitest.aroundEach(async (runTest, { task }) => {
  const hasFailed = (): boolean => task.result?.state === 'fail';
  if (runsAlongsideOthers(task)) return internals.runConcurrentTest(runTest, hasFailed);
  const endTest = internals.openTest();
  try {
    await runTest();
  } finally {
    endTest(hasFailed());
  }
});

vitest.afterAll(() => internals.endAllContexts());
