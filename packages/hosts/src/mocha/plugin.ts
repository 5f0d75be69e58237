// `mocha --require indirections/mocha`: guards, and a context for each test and each file.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describeRunner, endFile, openGroup, openTest } from '@indirections/runtime/for-runners';
import { runBetweenTests, type Failure, type TestRun } from '@indirections/runtime/for-runners';
import { attempt, prototypeChainOf } from '@indirections/runtime/reflect';
import { register } from '../node/install';
import { setUpFilesAmong } from '../node/set-up-files';
import { failureOf } from '../run-as-test';
import { Files } from './files';
import type { Context, Hook, HookName, Suite } from './model';

const TITLE = 'indirections';

/** Mocha can only add a hook after the others. */
function addFirst(suite: Suite, name: HookName, hook: Hook): void {
  suite[name](TITLE, hook);
  suite[`_${name}`].unshift(suite[`_${name}`].pop());
}

/** The files of a run share one process, so what a file's `before` hooks set is ended for it. */
function giveFilesContexts({ suites }: Suite, files: Files): void {
  let group: TestRun | undefined;
  suites.forEach((suite, index) => {
    if (suite.file !== suites[index - 1]?.file || index === 0) {
      addFirst(suite, 'beforeAll', () => {
        group?.end();
        group = openGroup('file');
        files.current = suite.file;
      });
    }
    if (suite.file !== suites[index + 1]?.file) suite.afterAll(TITLE, () => group?.end());
  });
}

function giveBlocksContexts({ suites }: Suite): void {
  for (const suite of suites) {
    giveBlocksContexts(suite);
    if (suite._beforeAll.length === 0) continue;
    let group: TestRun | undefined;
    addFirst(suite, 'beforeAll', () => void (group = openGroup('block')));
    suite.afterAll(TITLE, () => group?.end());
  }
}

let test: TestRun | undefined;
const wrapped = new WeakSet<object>();

/** Mocha starts each test and hook from the one before, whose async context it would so inherit. */
function wrapRuns(hook: object): void {
  type Runnable = { run: (this: Runnable, done: unknown) => unknown };
  const prototype = prototypeChainOf(hook).findLast((link) =>
    Object.hasOwn(link, 'run'),
  ) as Runnable;
  if (wrapped.has(prototype)) return;
  wrapped.add(prototype);
  const { run } = prototype;
  prototype.run = function (done) {
    const part = (): unknown => run.call(this, done);
    return test ? test.run(part) : runBetweenTests(part);
  };
}

function endTest(failure: Failure | undefined): void {
  const ending = test;
  test = undefined;
  ending?.end(failure);
}

const prepared = new WeakSet<Suite>();

function giveContexts(root: Suite): void {
  if (prepared.has(root)) return;
  prepared.add(root);
  const files = new Files(root);
  describeRunner({ testFile: () => files.describeCurrent() });
  addFirst(root, 'beforeEach', function () {
    // A hook that failed keeps those after it from running.
    endTest({ errors: [] });
    wrapRuns(this.test);
    files.current = this.currentTest.file;
    test = openTest(files.factsOf(this.currentTest));
  });
  root.afterEach(TITLE, function () {
    try {
      const { state, err } = this.currentTest;
      endTest(state === 'failed' ? failureOf(err) : undefined);
    } catch (error) {
      // This fails the test. A throw would end the whole run.
      this.test.error(error);
    }
  });
  root.afterAll(TITLE, () => endFile());
  giveBlocksContexts(root);
  giveFilesContexts(root, files);
}

const load = createRequire(join(process.cwd(), 'package.json'));

function setUpFiles(): string[] {
  type Options = { loadOptions: (args: string[]) => Partial<Record<string, string[]>> };
  const read = ['', '.cjs'].map((end) =>
    attempt(() => load(`mocha/lib/cli/options${end}`) as Options),
  );
  const options = attempt(() => read.find(Boolean)?.loadOptions(process.argv.slice(2)));
  return setUpFilesAmong([...(options?.require ?? []), ...(options?.file ?? [])]);
}

/** Loaded with Node's `--import`, this file is never asked for its hooks. */
function joinRuns(): void {
  const mocha = attempt(() => load('mocha') as { Runner: { prototype: Record<string, unknown> } });
  const run = mocha?.Runner.prototype.run as ((...args: unknown[]) => unknown) | undefined;
  if (!mocha || !run) return;
  mocha.Runner.prototype.run = function (this: { suite: Suite }, ...args: unknown[]): unknown {
    giveContexts(this.suite);
    return run.apply(this, args);
  };
}

register();
describeRunner({ setUpFiles });
if (`${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS}`.includes('indirections/mocha'))
  joinRuns();

/** For Mocha, which takes root hooks from a file that it is told to require. */
export const mochaHooks: object = {
  beforeAll(this: Context): void {
    giveContexts(this.test.parent);
  },
};
