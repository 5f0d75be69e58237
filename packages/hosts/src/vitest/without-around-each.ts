// Before 4.1, Vitest has no hook around a test. Each part of a test is wrapped by itself.
import { openTest, type TestRun } from '@indirections/runtime/for-runners';
import { factsOf, failureIn, type Task } from './task';

interface TestContext {
  task: Task;
  onTestFinished(handler: () => void): void;
}

type Hook = (context: TestContext, ...rest: unknown[]) => unknown;

/** The module `vitest/suite`. */
export interface Tasks {
  getHooks: (suite: Task) => Record<'beforeAll' | 'beforeEach' | 'afterEach', Hook[]>;
  getFn(test: Task): (() => unknown) | undefined;
  setFn(test: Task, fn: () => unknown): void;
}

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

export function giveContexts(api: Tasks, file: Task): void {
  wrapParts(api, file);
  api.getHooks(file).beforeEach.unshift((context) => {
    const { task } = context;
    const test = openTest(factsOf(task));
    runs.set(task, test);
    // These run newest first, so this one runs last.
    context.onTestFinished(() => test.end(failureIn(task)));
  });
}
