// Gives each Vitest test a context. The plugin adds this file to `setupFiles`.
import { connect } from '@indirections/core/connect';
import { attempt, IS_SWITCHED_OFF } from '@indirections/runtime/for-all';
import {
  describeRunner,
  endFile,
  endLeftovers,
  giveUpContexts,
  hasRuntime,
  provideConnect,
  takeNodeFunctions,
  whenRuntimeLoads,
  type TestFile,
} from '@indirections/runtime/for-hosts';
import * as vitest from 'vitest';
import { equalityOf } from '../common/matchers';
import { runAsTest } from '../common/run-as-test';
import { giveBlocksContexts, watchHooks } from './blocks';
import { watchFixtures } from './fixtures';
import { extendCallMatchers } from './matchers';
import { factsOf, hasConcurrentTests, failureIn, namesIn, type Task } from './task';
import { asTasks, findCollector, findSnapshotMode } from './private';
import { PROVIDED, type Provided } from './provided';
import { guardRequiredFiles } from './required-files';
import { giveContexts } from './without-around-each';

const provided = vitest.inject(PROVIDED as never) as Provided | undefined;

const isSwitchedOff = provided?.isSwitchedOff ?? IS_SWITCHED_OFF;

// Named apart from the import, so that Vite does not look for a module that a browser lacks.
const load = (name: string): Promise<unknown> => import(/* @vite-ignore */ name);

let fileTask: Task | undefined;

function testFile(): TestFile | undefined {
  const path = vitest.expect.getState().testPath;
  const mayHaveTest = (name: string): boolean => !fileTask || namesIn(fileTask).has(name);
  return path === undefined
    ? undefined
    : { path, updates: findSnapshotMode() ?? 'new', mayHaveTest };
}

/** In a browser. Vitest's paths start with `/__vitest`, and Vite's socket for reloads is the one at the root. */
function isOwnUrl({ host, protocol, pathname }: URL): boolean {
  const isOwnServer = host === (globalThis as { location?: { host: string } }).location?.host;
  const isReloadSocket = protocol.startsWith('ws') && pathname === '/';
  return isOwnServer && (pathname.startsWith('/__vitest') || isReloadSocket);
}

describeRunner({
  testFile,
  isSwitchedOff,
  whyNoGuards: provided?.whyNoGuards,
  makeMock: vitest.vi.fn,
  equals: equalityOf(vitest.expect),
  isStrict: () => provided?.settings.strict,
  setUpFiles: () => provided?.setUpFiles ?? [],
  isOwnUrl,
  // Vitest fails the run for a rejection that nothing handles.
  reportUnlessFileRuns: (error) => void (fileTask || Promise.reject(error)),
});
const isInNode = typeof process === 'object' && process.versions?.node !== undefined;
const loadBuiltin: ((name: string) => unknown) | undefined = !isInNode
  ? undefined
  : (process.getBuiltinModule?.bind(process) ??
    ((await load('node:module')) as typeof import('node:module')).createRequire(import.meta.url));
if (loadBuiltin) describeRunner({ loadBuiltin });

takeNodeFunctions();

/** The async flow of a concurrent test can only be followed from its start. */
async function loadRuntimeFor(task: Task): Promise<void> {
  if (!hasRuntime() && hasConcurrentTests(task)) await import('@indirections/runtime');
}

async function addHooks(): Promise<void> {
  // A file in which no test ran has had no hook to end it, and may have shared this realm.
  attempt(endFile);
  endLeftovers('settings');
  provideConnect(connect);
  if (provided && loadBuiltin) guardRequiredFiles(provided, loadBuiltin);
  watchFixtures(vitest.test);
  whenRuntimeLoads(extendCallMatchers);

  const modern = typeof vitest.aroundEach === 'function' ? findCollector(vitest) : undefined;
  const tasks = modern
    ? undefined
    : asTasks(await load(['vitest', 'suite'].join('/')).catch(String));
  if (modern) {
    const { collector, hooksOf } = modern;
    collector.on('aroundAll', async (runFile, file) => {
      endLeftovers('lateFences');
      await loadRuntimeFor((fileTask = file));
      watchHooks(file, hooksOf);
      giveBlocksContexts(file, hooksOf);
      await runFile().finally(endFile);
    });
    collector.on('aroundEach', async (runTest, { task }) => {
      const facts = factsOf(task);
      await loadRuntimeFor(facts);
      await runAsTest(facts, runTest, () => failureIn(task));
    });
  } else if (tasks) {
    vitest.beforeAll(async (file) => {
      endLeftovers('lateFences');
      await loadRuntimeFor(file);
      watchHooks(file, tasks.getHooks);
      giveContexts(tasks, file);
      giveBlocksContexts((fileTask = file), tasks.getHooks);
    });
  } else {
    giveUpContexts('Vitest', 'its list of hooks');
  }
}

if (!isSwitchedOff) await addHooks();
