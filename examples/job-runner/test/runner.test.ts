import { Behavior, replace, setDefault, spy } from 'indirections';
import { JobRunner } from '../src/runner';
import { markDone, nextJobs } from '../src/storage/jobs';

function runWith(job) {
  setDefault('src/storage/**', Behavior.DefaultValue);
  replace(nextJobs, async () => [job]);
  return new JobRunner().runOnce();
}

test('a good job never enters the failure layer', async () => {
  const fence = setDefault('src/failure/**', Behavior.NotImplemented);
  const done = spy(markDone);

  await runWith({ id: 1, kind: 'invoice', rows: [{}] });

  expect(done).toHaveBeenCalledWith(1);
  expect(fence.calls).toEqual([]);
});

test('the fence catches a stray jump into the failure path, though the runner swallows it', async () => {
  const fence = setDefault('src/failure/**', Behavior.NotImplemented);
  const done = spy(markDone);

  // From outside, all is well: one job ran, and it was marked done.
  expect(await runWith({ id: 2, kind: 'cleanup', rows: [] })).toBe(1);
  expect(done).toHaveBeenCalledWith(2);

  // But in production it would have gone to the dead letters, and paged someone.
  expect(fence.calls.map(({ id }) => id)).toEqual([
    'src/failure/dead-letters.ts:moveToDeadLetters',
  ]);
});

test('a function that is not exported is replaced, for a call in its own file', async () => {
  const failure = replace('src/runner.ts:handleFailure', async () => {});

  await runWith({ id: 3, kind: 'unknown', rows: [] });

  expect(failure).toHaveBeenCalledWith(expect.objectContaining({ id: 3 }), expect.any(TypeError));
});

test('a #private method is replaced', async () => {
  const run = replace(JobRunner.prototype, '#run', async () => {});

  await runWith({ id: 4, kind: 'invoice', rows: [] });

  expect(run).toHaveBeenCalledTimes(1);
});
