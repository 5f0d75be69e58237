// Opens and ends contexts as the runner's events say where it is. No hook is added, so Mocha runs,
// skips and reports just what it would without us.
import {
  describeRunner,
  endFile,
  openGroup,
  openHook,
  openTest,
  runBetweenTests,
  type TestRun,
} from '@indirections/runtime/for-hosts';
import { failureOf } from '../common/run-as-test';
import { Files } from './files';
import { holdPassWhere, type HeldReport } from './held-report';
import type { Mocha, Runnable, Runner, Suite } from './model';
import { afterLastHookOfTest } from './private';

interface OpenTest {
  test: Runnable;
  run: TestRun;
  /** Its own, and those of its hooks. */
  errors: unknown[];
  /** Set where Mocha's report that it passed is waiting for its context to end. */
  held?: HeldReport;
}

let current: OpenTest | undefined;

/** Mocha starts each test and hook from the one before, whose async context it would so inherit. */
export const runPart = <Result>(part: () => Result): Result =>
  current ? current.run.run(part) : runBetweenTests(part);

export function giveContexts(runner: Runner, { Hook }: Mocha): void {
  const root = runner.suite;
  const files = new Files();
  files.list(root);
  let hook: TestRun | undefined;
  let isInHook = false;
  const blocks = new Map<Suite, TestRun>();
  /** The files of a run share one process, so what a file's `before` hooks set is ended for it. */
  let file: { path: string | undefined; group: TestRun } | undefined;
  describeRunner({ testFile: () => files.describeCurrent() });

  function endTest(): void {
    hook?.end();
    if (!current) return;
    const { test, run, errors, held } = current;
    current = undefined;
    try {
      run.end(errors.length > 0 ? { ...failureOf(errors[0]), errors } : undefined);
    } catch (error) {
      if (held) return held.fail(error);
      // A hook made the setting, after Mocha had reported the test.
      return failAsHook(`"after each" hook: indirections for "${test.title}"`, test.parent, error);
    }
    held?.pass();
  }

  function failAsHook(title: string, parent: Suite, error: unknown): void {
    runner.fail(Object.assign(new Hook(title), { parent }), error);
  }

  /** An error has no test to fail here, so it is reported as that of an `after` hook. */
  function endFor(parent: Suite, end: () => void): void {
    try {
      end();
    } catch (error) {
      failAsHook('"after all" hook: indirections', parent, error);
    }
  }

  function leaveFile(): void {
    const left = file;
    file = undefined;
    endFor(root, () => left?.group.end());
  }

  runner.prependListener('suite', (suite) => {
    endTest();
    // With `--delay`, the tests are declared only now.
    if (suite.root) files.list(root);
    if (suite.parent !== root || (file && file.path === suite.file)) return;
    leaveFile();
    file = { path: (files.current = suite.file), group: openGroup('file') };
  });
  runner.prependListener('hook', (started) => {
    const { title, parent } = started;
    isInHook = true;
    if (/^"(?:before|after) each"/.test(title)) return;
    endTest();
    if (parent.root) leaveFile();
    else if (!blocks.has(parent)) blocks.set(parent, openGroup('block'));
    files.current = started.file ?? undefined;
    hook = openHook(
      files.factsOfHook(title.startsWith('"before') ? 'beforeAll' : 'afterAll', started),
    );
  });
  runner.prependListener('hook end', () => void (isInHook = false));
  runner.prependListener('test', (test) => {
    endTest();
    isInHook = false;
    files.current = test.file;
    current = {
      test,
      run: openTest({ ...files.factsOf(test), isInHook: () => isInHook }),
      errors: [],
    };
  });
  holdPassWhere(runner, (held) => {
    if (!current?.run.mayFailAtEnd()) return false;
    current.held = held;
    return true;
  });
  // Without it, a test ends when the next thing begins, which is too late for `--bail`.
  afterLastHookOfTest(runner, endTest);
  for (const name of ['retry', 'fail'] as const)
    runner.prependListener(name, (_, error) => void current?.errors.push(error));
  runner.prependListener('suite end', (suite) => {
    endTest();
    endFor(suite, () => blocks.get(suite)?.end());
    blocks.delete(suite);
    if (!suite.root) return;
    leaveFile();
    endFor(root, endFile);
  });
}
