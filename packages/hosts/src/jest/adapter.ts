// Gives each Jest test a context.
import { connect } from '@indirections/core/connect';
import { IS_SWITCHED_OFF } from '@indirections/runtime/for-all';
import {
  describeRunner,
  endFile,
  endLeftovers,
  hasRuntime,
  openGroup,
  openHook,
  openTest,
  provideConnect,
  whenRuntimeLoads,
  type Failure,
  type TestFacts,
  type TestFile,
  type TestRun,
} from '@indirections/runtime/for-hosts';
import { createRequire, fileURLToPath, shippedFile } from '@indirections/runtime/for-node';
import { afterAll, afterEach, beforeAll, beforeEach, expect, jest } from '@jest/globals';
import { loadRuntime } from '../common/load-runtime';
import { equalityOf } from '../common/matchers';
import { FileNames, type HookKind } from '../common/test-names';
import { callCounter } from './call-counter';
import { blocksAround, blocksIn, fullNameOf, keepOutermost, testsIn } from './circus';
import { hasFailedHook, SerialTests, setAside } from './circus';
import { extendCallMatchers } from './matchers';
import { inOwnContext, runningThrough } from './parts';
import { findCircusState, findLateErrors, findSnapshotMode, loadInMainRealm } from './private';
import { findReportingMethods } from './private';
import type { Block, CircusState, Hook, Test } from './private';
import { forgetProject, projectOf, setUpFileFinder } from './project-facts';

const load = createRequire();
const { testPath = '' } = expect.getState();
const setUpFiles = setUpFileFinder(load, fileURLToPath(import.meta.url), testPath);

const state = IS_SWITCHED_OFF ? undefined : findCircusState();
const serialTests = new SerialTests(state);
let listed: FileNames<Test, Block> | undefined;

/** Not ahead of the first hook, when the file may still declare more. */
const names = (): FileNames<Test, Block> =>
  listed ?? new FileNames<Test, Block>([], [], fullNameOf);

/** Jest tells of no hook's end, so they count as running until something else starts. */
let hooks: TestRun | undefined;

function enterHooks(kind: HookKind, block: Block): void {
  hooks?.end();
  const uniqueName = (): string => names().ofHooks(kind, block);
  hooks = openHook({ name: kind, uniqueName, hasFailed: () => hasFailedHook(state!, block, kind) });
}

function factsOf(test: Test | undefined): TestFacts {
  hooks?.end();
  if (!test) return { name: '' };
  const uniqueName = (): string => names().tests.of(test);
  return {
    name: fullNameOf(test),
    uniqueName,
    concurrent: test.concurrent,
    hasFailed: () => test.errors.length > 0,
  };
}

function testFile(): TestFile {
  const updates = findSnapshotMode(expect.getState()) ?? 'new';
  // A `describe` that threw has not declared all its tests.
  const mayHaveTest = (name: string): boolean =>
    !state || state.unhandledErrors.length > 0 || !listed || listed.has(name);
  return { path: testPath, updates, mayHaveTest };
}

describeRunner({
  testFile,
  isSwitchedOff: IS_SWITCHED_OFF,
  loadBuiltin: load,
  makeMock: jest.fn,
  callCounter,
  equals: equalityOf(expect),
  isStrict: () => projectOf(testPath)?.settings.strict,
  setUpFiles,
  // Jest has this from 29.5 on.
  hasEnded: () => jest.isEnvironmentTornDown?.(),
  reportingMethods: findReportingMethods,
  isCompiling: (packages) => packages.includes('@jest/transform'),
  packageExports: () =>
    new Map(
      Object.keys(load.cache)
        .filter((file) => file.includes('node_modules'))
        .map((file) => [file, load.cache[file]?.exports]),
    ),
});

// Under `automock`, every call of the API would silently do nothing.
for (const entry of ['./index.cjs', './logs.cjs', './replay.cjs']) jest.unmock(entry);

let running: TestRun | undefined;

let isInHook = false;

const wrapped = new WeakSet<object>();

/** So that the work which they leave behind can be told from the next test's. */
function wrapPartsOf(test: Test): void {
  const hooks = blocksAround(test).flatMap((block) => block.hooks);
  for (const part of [test, ...hooks.filter(({ type }) => type.endsWith('Each'))]) {
    if (wrapped.has(part) || part.fn === open) continue;
    wrapped.add(part);
    part.fn = runningThrough((step) => {
      isInHook = part !== test;
      return running ? running.run(step) : step();
    }, part.fn);
  }
}

function open(): void {
  const test = serialTests.latest;
  isInHook = false;
  running = openTest({ ...factsOf(test), concurrent: false, isInHook: () => isInHook });
  if (test && hasRuntime()) wrapPartsOf(test);
}

function currentFailure(): Failure | undefined {
  const own = serialTests.latest?.errors ?? [];
  // A snapshot that does not match joins the others only after all hooks.
  const late = findLateErrors(expect.getState()) ?? [];
  const explain = (text: string): void =>
    void (late.length > 0 ? late : own).push(Object.assign(new Error(text), { stack: text }));
  return own.length + late.length > 0 ? { errors: [...own.flat(), ...late], explain } : undefined;
}

function watchAfterAll(block: Block, own = 0): void {
  const all = block.hooks.filter(({ type }) => type === 'afterAll');
  if (all.length === own) return;
  // Jest has listed the hooks of the file by now, so the first one's function is changed.
  const [first] = all as [Hook];
  first.fn = runningThrough((part) => (enterHooks('afterAll', block), part()), first.fn);
}

function giveContext(block: Block): void {
  watchAfterAll(block);
  const first = block.hooks.find(({ type }) => type === 'beforeAll');
  if (!first) return;
  let group: TestRun | undefined;
  const enter = (): void => ((group = openGroup('block')), enterHooks('beforeAll', block));
  block.hooks.unshift({ ...first, fn: enter });
  block.hooks.push({ ...first, type: 'afterAll', fn: () => group?.end() });
}

function start({ rootDescribeBlock: root }: CircusState): void {
  listed = new FileNames(testsIn(root), blocksIn(root), fullNameOf);
  blocksIn(root).forEach(giveContext);
  watchAfterAll(root, 1);
  enterHooks('beforeAll', root);
}

const close = (): void => running?.end(currentFailure());

/** Two hooks for each test slow a suite, so a file gets them only once it has loaded the runtime. */
function putOffHooks(circus: CircusState): void {
  const putBack = setAside(circus.rootDescribeBlock.hooks, open, close);
  whenRuntimeLoads(() => {
    putBack();
    const test = circus.currentlyRunningTest;
    if (!test || test.status === 'skip' || test.status === 'todo') return;
    // Jest has listed this test's hooks already.
    open();
    serialTests.onChange = () => {
      try {
        close();
      } catch (error) {
        test.errors.push(error);
      }
    };
  });
}

function addHooks(): void {
  endLeftovers('settings');
  provideConnect(connect);
  whenRuntimeLoads(extendCallMatchers);
  loadInMainRealm(shippedFile('jest-main-realm.cjs'));
  beforeAll(() => {
    endLeftovers('lateFences');
    if (state) start(state);
    // Ahead of the first module reset.
    if (hasRuntime()) setUpFiles();
    for (const test of state ? testsIn(state.rootDescribeBlock) : []) {
      if (!test.concurrent || !test.fn) continue;
      loadRuntime();
      test.fn = inOwnContext(() => factsOf(test), test.fn);
    }
    if (state && !hasRuntime()) putOffHooks(state);
  });
  beforeEach(open);
  afterEach(close);
  afterAll(() => {
    forgetProject(testPath);
    hooks?.end();
    endFile();
  });
  if (state) keepOutermost(state.rootDescribeBlock.hooks);
}

if (!IS_SWITCHED_OFF) addHooks();
