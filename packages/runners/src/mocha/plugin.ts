// `mocha --require indirections/mocha`: guards, and a context for each test and each file.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { isolate } from '@indirections/runtime';
import { internals, type TestRun } from '@indirections/runtime/internals';
import { attempt } from '@indirections/runtime/reflect';
import { register } from '../node/install';

type Hook = (this: Context) => void;
type HookName = 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll';

type Suite = Record<HookName, (title: string, hook: Hook) => void> &
  Record<`_${HookName}`, unknown[]> & { file?: string; suites: Suite[] };

interface Context {
  /** The hook that is running. */
  test: { parent: Suite; error(error: unknown): void };
  currentTest: { state?: string };
}

const TITLE = 'indirections';

/** Mocha can only add a hook after the others. */
function addFirst(suite: Suite, name: HookName, hook: Hook): void {
  suite[name](TITLE, hook);
  suite[`_${name}`].unshift(suite[`_${name}`].pop());
}

/** The files of a run share one process, so what a file's `before` hooks set is ended for it. */
function giveFilesContexts({ suites }: Suite): void {
  let context: { restore(): void } | undefined;
  suites.forEach((suite, index) => {
    if (suite.file !== suites[index - 1]?.file || index === 0) {
      addFirst(suite, 'beforeAll', () => {
        context?.restore();
        context = isolate();
      });
    }
    if (suite.file !== suites[index + 1]?.file) suite.afterAll(TITLE, () => context?.restore());
  });
}

const prepared = new WeakSet<Suite>();

function giveContexts(root: Suite): void {
  if (prepared.has(root)) return;
  prepared.add(root);
  let test: TestRun | undefined;
  addFirst(root, 'beforeEach', () => {
    // A hook that failed keeps those after it from running.
    test?.end(true);
    test = internals.openTest();
  });
  root.afterEach(TITLE, function () {
    try {
      test?.end(this.currentTest.state === 'failed');
    } catch (error) {
      // This fails the test. A throw would end the whole run.
      this.test.error(error);
    }
  });
  root.afterAll(TITLE, () => internals.endAllContexts());
  giveFilesContexts(root);
}

/** Loaded with Node's `--import`, this file is never asked for its hooks. */
function joinRuns(): void {
  const load = createRequire(join(process.cwd(), 'package.json'));
  const mocha = attempt(() => load('mocha') as { Runner: { prototype: Record<string, unknown> } });
  const run = mocha?.Runner.prototype.run as ((...args: unknown[]) => unknown) | undefined;
  if (!mocha || !run) return;
  mocha.Runner.prototype.run = function (this: { suite: Suite }, ...args: unknown[]): unknown {
    giveContexts(this.suite);
    return run.apply(this, args);
  };
}

register();
if (`${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS}`.includes('indirections/mocha'))
  joinRuns();

/** For Mocha, which takes root hooks from a file that it is told to require. */
export const mochaHooks: object = {
  beforeAll(this: Context): void {
    giveContexts(this.test.parent);
  },
};
