// A preload for `bun test`: guards, and a context for each test.
import { includedPackages, resolveSettings } from '@indirections/core';
import { attempt, escapeRegExp } from '@indirections/runtime/for-all';
import { describeRunner, endFile, openTest, type TestRun } from '@indirections/runtime/for-hosts';
import { readFileSync } from '@indirections/runtime/for-node';
import { guardFile, withInlineMap } from '@indirections/swc-plugin/internal';
import { plugin } from 'bun';
import * as runner from 'bun:test';
import { loadRuntime } from '../common/load-runtime';
import { setUpFilesAmong } from '../node/set-up-files';
import { runAsTest } from '../common/run-as-test';
import { factsOf, failureIn } from '../vitest/task';

const settings = resolveSettings({}, { isTestRun: true });

const SCRIPT = /\.[cm]?([jt]sx?)$/;

/** Bun cannot be told to pass a file over, and packages are best left to it. */
function wantedFiles(): RegExp {
  const names = includedPackages(settings).map((name) =>
    escapeRegExp(name).replaceAll('\\*', '.*'),
  );
  const inPackage = `.*[\\\\/]node_modules[\\\\/]`;
  const included = names.map((name) => `${inPackage}${name}[\\\\/]|`).join('');
  return new RegExp(`^(?:${included}(?!${inPackage})).*${SCRIPT.source}`);
}

let testFile: string | undefined;

plugin({
  name: 'indirections',
  setup(build) {
    build.onLoad({ filter: wantedFiles() }, ({ path }) => {
      // The files of a run share one realm, and each loads when the one before has finished.
      if (path === Bun.main && testFile !== path) {
        if (testFile !== undefined) endFile();
        testFile = path;
      }
      const source = readFileSync(path, 'utf8');
      const guarded = guardFile(source, path, settings);
      const language = SCRIPT.exec(path)![1]!;
      return {
        contents: guarded ? withInlineMap(guarded.code, guarded.map) : source,
        loader: path.endsWith('.js') ? 'jsx' : language,
      };
    });
  },
});

function preloads(): string[] {
  const config = attempt(() => Bun.TOML.parse(readFileSync('bunfig.toml', 'utf8')));
  return setUpFilesAmong([config?.preload ?? [], config?.test?.preload ?? []].flat());
}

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
  isStrict: () => settings.strict,
  makeMock: runner.mock,
  takesOwnMocksOnly: true,
  setUpFiles: preloads,
});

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
