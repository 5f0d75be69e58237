// Gives each Vitest test a context. The plugin adds this file to `setupFiles`.
import { internals } from '@indirections/runtime/internals';
import * as vitest from 'vitest';
import { runAsTest } from '../run-as-test';
import { hasFailed, runsAlongsideOthers } from './task';
import { giveContexts, type Tasks } from './without-around-each';

if (typeof vitest.aroundEach === 'function') {
  vitest.aroundEach((runTest, { task }) =>
    runAsTest({ concurrent: runsAlongsideOthers(task) }, runTest, () => hasFailed(task)),
  );
} else {
  // Not written in the import, since later versions lack the module and Vite would look for it.
  const name = ['vitest', 'suite'].join('/');
  const tasks = (await import(/* @vite-ignore */ name)) as Tasks;
  vitest.beforeAll((file) => giveContexts(tasks, file));
}

vitest.afterAll(() => internals.endAllContexts());
