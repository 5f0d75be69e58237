// A preload for `bun test`: guards, and a context for each test.
import { resolveSettings } from '@indirections/core';
import { connect } from '@indirections/core/connect';
import { attempt, IS_SWITCHED_OFF } from '@indirections/runtime/for-all';
import {
  describeRunner,
  endFile,
  keepSetUpSettings,
  openTest,
  provideConnect,
  type TestRun,
} from '@indirections/runtime/for-hosts';
import { readFileSync } from '@indirections/runtime/for-node';
import * as runner from 'bun:test';
import { loadRuntime } from '../common/load-runtime';
import { setUpFilesAmong } from '../node/set-up-files';
import { runAsTest } from '../common/run-as-test';
import { valuesOf } from '../node/preloads';
import { factsOf, failureIn } from '../vitest/task';
import { COUNTS_GUARDS, hasCoverageFlag } from './coverage';
import { addGuardsWhileLoading } from './loading';

const settings = resolveSettings({}, { isTestRun: true });

let testFile: string | undefined;

/** The files of a run share one realm, and each loads when the one before has finished. */
function startTestFile(path: string): void {
  if (testFile === undefined) keepSetUpSettings();
  else endFile();
  testFile = path;
}

const config = attempt(() => Bun.TOML.parse(readFileSync('bunfig.toml', 'utf8')));

const preloadNames = (): string[] => [config?.preload ?? [], config?.test?.preload ?? []].flat();

/** Bun's asymmetric matchers work only inside its `expect`. */
const equals = (actual: unknown, expected: unknown): boolean =>
  Bun.deepEquals(actual, expected) ||
  attempt(() => [runner.expect(actual).toEqual(expected)]) !== undefined;

describeRunner({
  testFile: () =>
    runner.aroundEach && testFile
      ? { path: testFile, updates: 'new', mayHaveTest: () => true }
      : undefined,
  equals,
  isSwitchedOff: IS_SWITCHED_OFF,
  isStrict: () => settings.strict,
  makeMock: runner.mock,
  takesOwnMocksOnly: true,
  setUpFiles: () => setUpFilesAmong(preloadNames()),
});

function addHooks(): void {
  if (runner.aroundEach) {
    runner.aroundEach((runTest, { task }) => {
      const facts = factsOf(task);
      if (facts.concurrent) loadRuntime();
      return runAsTest(
        facts,
        runTest,
        () => failureIn(task) && { errors: task?.result?.errors ?? [], explain: console.error },
      );
    });
  } else {
    // Hooks alone cannot tell tests that overlap apart, so those share a context.
    let [test, running]: [TestRun | undefined, number] = [undefined, 0];
    runner.beforeEach(() => void (running++ === 0 && (test = openTest({ name: '' }))));
    runner.afterEach(() => void (--running === 0 && test?.end()));
  }
  runner.afterAll(() => endFile());
}

if (!IS_SWITCHED_OFF) {
  if (settings.enabled && (config?.test?.coverage || hasCoverageFlag()))
    console.warn(`indirections: ${COUNTS_GUARDS}`);
  provideConnect(connect);
  addGuardsWhileLoading(settings, {
    preloads: [...preloadNames(), ...valuesOf(/^--preload$/)],
    startTestFile,
  });
  addHooks();
}
