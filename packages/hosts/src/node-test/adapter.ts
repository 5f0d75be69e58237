// `node --import indirections/node-test --test`: guards, and a context for each test.
// Each test and hook runs its function through `runInAsyncScope`.
import { IS_SWITCHED_OFF } from '@indirections/runtime/for-all';
import {
  describeRunner,
  endFile,
  openGroup,
  openHook,
  openTest,
  type Failure,
  type TestRun,
} from '@indirections/runtime/for-hosts';
import { loadRuntime } from '../common/load-runtime';
import { register } from '../node/install';
import { hookName } from '../common/test-names';
import { HAS_OWN_REPORTER, RUNS_ALL_FILES } from '../node/test-runner';
import { noteEnd, testFile, uniqueNameOf } from './file';
import { standsForFile, whenFirstTestIsMade, type Test } from './private';
import { markReporters } from './reporters';

const testsByContext = new WeakMap<object, Test>();
const groups = new WeakMap<Test, TestRun>();
const runs = new WeakMap<Test, TestRun>();
/** For each test, the hook or the body that has started last. */
const latestParts = new WeakMap<Test, Test>();

const isTest = (test: Test): boolean =>
  test.parent !== null && test.hookType === undefined && test.reportedType !== 'suite';

const runsAlongsideOthers = ({ parent }: Test): boolean =>
  parent !== null && (parent.concurrency > 1 || runsAlongsideOthers(parent));

const namesOf = ({ parent, name }: Test): string[] => (parent ? [...namesOf(parent), name] : []);

const runAround = ({ parent }: Test): TestRun | undefined =>
  parent ? (runs.get(parent) ?? runAround(parent)) : undefined;

/** An error has no test to fail here. */
function endOutsideTests(finish: () => void): void {
  try {
    finish();
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  }
}

/** Where the files of a run share one process, what a file's suites set is ended for it. */
let file: { path: string | undefined; group: TestRun } | undefined;

function enterFileOf({ entryFile: path }: Test): void {
  if (!RUNS_ALL_FILES || (file && file.path === path)) return;
  endOutsideTests(() => file?.group.end());
  file = { path, group: openGroup('file') };
}

/** Opened by its first `beforeEach` or its body, since a suite's `before` may run just ahead of those. */
function runOf(test: Test): TestRun {
  if (!runs.has(test)) {
    enterFileOf(test);
    // A config file can turn isolation off, which the command line does not show.
    if (!standsForFile(test)) describeRunner({ runsNoTests: false });
    const concurrent = runsAlongsideOthers(test);
    if (concurrent) loadRuntime();
    runs.set(
      test,
      openTest({
        name: namesOf(test).join(' '),
        uniqueName: () => uniqueNameOf(test),
        wasSkipped: () => test.skipped,
        hasFailed: () => Boolean(test.error),
        isInHook: () => latestParts.get(test) !== test,
        concurrent,
        outer: runAround(test),
      }),
    );
  }
  return runs.get(test)!;
}

const failureOf = (test: Test): Failure | undefined =>
  test.error
    ? {
        errors: [test.error, test.error.cause],
        explain: (text) => text.split('\n').forEach((line) => test.diagnostic(line)),
      }
    : undefined;

/** For the `before` or `after` of a suite or of the file. */
function startHook(hook: Test): TestRun | undefined {
  const { hookType, parentTest: block } = hook;
  if (!block || isTest(block) || (hookType !== 'before' && hookType !== 'after')) return undefined;
  const name = hookName(`${hookType}All`, uniqueNameOf(block));
  const run = openHook({
    name,
    concurrent: runsAlongsideOthers(block),
    hasFailed: () => Boolean(hook.error),
  });
  // Its class has a `postRun` of its own.
  const postRun = hook.postRun.bind(hook);
  hook.postRun = (...args) => (run.end(), postRun(...args));
  return run;
}

function end(test: Test): void {
  noteEnd(test);
  const finish = (): void => (runs.get(test) ?? groups.get(test))?.end(failureOf(test));
  if (test.parent === null) return endOutsideTests(test.hookType === undefined ? endFile : finish);
  try {
    finish();
  } catch (error) {
    test.fail(error);
  }
}

function extend(prototype: Test, root: Test): void {
  // The root test is still being constructed.
  if (HAS_OWN_REPORTER) queueMicrotask(() => markReporters(root));
  /* eslint-disable-next-line @typescript-eslint/unbound-method -- each is called on a test */
  const { getRunArgs, postRun, runHook, runInAsyncScope } = prototype;
  prototype.getRunArgs = function (this: Test) {
    const args = getRunArgs.call(this);
    if (isTest(this)) testsByContext.set(args.ctx, this);
    return args;
  };
  prototype.runInAsyncScope = function (
    this: Test,
    fn: () => never,
    context?: object,
    ...args: unknown[]
  ) {
    const test = context && testsByContext.get(context);
    // `t.before` runs while the body is under way.
    if (test && this.hookType !== 'before') latestParts.set(test, this);
    const open = (): TestRun | undefined => (test ? runOf(test) : startHook(this));
    const call = (): never => Reflect.apply(fn, context, args) as never;
    const part = test || this.hookType ? () => (open() ?? { run: () => call() }).run(call) : fn;
    return runInAsyncScope.call(this, part, context, ...args) as never;
  } as Test['runInAsyncScope'];
  prototype.runHook = function (this: Test, type, ...args) {
    if (type === 'before' && this.reportedType === 'suite') enterFileOf(this);
    const opens = type === 'before' && this.reportedType === 'suite' && !runsAlongsideOthers(this);
    if (opens && !groups.has(this)) groups.set(this, openGroup('block'));
    return runHook.call(this, type, ...args);
  };
  prototype.postRun = function (this: Test, ...args) {
    end(this);
    postRun.apply(this, args);
  };
}

register();
describeRunner({ testFile });
if (!IS_SWITCHED_OFF) whenFirstTestIsMade(extend);
