// Before 4.1, Vitest has no hook around a test. Each part of a test is wrapped by itself.
import { isFunction } from '@indirections/runtime/for-all';
import { openTest, type TestRun } from '@indirections/runtime/for-hosts';
import { expectTeardown, startCountingTeardowns } from './file-end';
import type { Hook, Tasks } from './private';
import { factsOf, failureIn, type Task } from './task';

const runs = new WeakMap<Task, TestRun>();

const inTest = (task: Task, part: () => unknown): unknown => {
  const test = runs.get(task);
  return test ? test.run(part) : part();
};

function wrapParts(api: Tasks, task: Task): void {
  const fn = task.tasks ? undefined : api.getFn(task);
  if (fn) api.setFn(task, () => inTest(task, fn));
  if (!task.tasks) return;
  const hooks = api.getHooks(task);
  for (const name of ['beforeEach', 'afterEach'] as const) {
    // A hook carries its time-out as a property.
    hooks[name] = hooks[name].map((hook) =>
      Object.assign((...args: Parameters<Hook>) => inTest(args[0].task, () => hook(...args)), hook),
    );
  }
  for (const inner of task.tasks) wrapParts(api, inner);
}

/** What a `beforeAll` returns is called after the `afterAll` hooks. */
function countingCleanUp(hook: Hook): Hook {
  const counting = async (...args: Parameters<Hook>): Promise<unknown> => {
    const cleanUp = await hook(...args);
    if (!isFunction(cleanUp)) return cleanUp;
    const done = expectTeardown();
    return () => new Promise((resolve) => resolve(cleanUp())).finally(done);
  };
  return Object.assign(counting, hook);
}

export function giveContexts(api: Tasks, file: Task): void {
  wrapParts(api, file);
  startCountingTeardowns();
  const hooks = api.getHooks(file);
  // `sequence.hooks` says from which end these run.
  hooks.afterAll.unshift(expectTeardown());
  hooks.afterAll.push(expectTeardown());
  // The list is being run through, so it is changed in place.
  hooks.beforeAll.forEach((hook, index) => (hooks.beforeAll[index] = countingCleanUp(hook)));
  hooks.beforeEach.unshift((context) => {
    const { task } = context;
    const test = openTest(factsOf(task));
    runs.set(task, test);
    // These run newest first, so this one runs last.
    context.onTestFinished(() => test.end(failureIn(task)));
  });
}
