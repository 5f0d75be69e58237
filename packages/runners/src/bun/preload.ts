// A preload for `bun test`: guards, and a context for each test.
import { readFileSync } from 'node:fs';
import { includedPackages, resolveSettings } from '@indirections/core';
import { internals, type TestRun } from '@indirections/runtime/internals';
import { escapeRegExp } from '@indirections/runtime/selectors';
import { guardFile, withInlineMap } from '@indirections/swc-plugin/internal';
import { plugin } from 'bun';
import * as runner from 'bun:test';
import { runAsTest } from '../run-as-test';
import { hasFailed, runsAlongsideOthers } from '../vite/task';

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
        if (testFile !== undefined) internals.endAllContexts();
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

internals.provideMocks(runner.mock);

if (runner.aroundEach) {
  runner.aroundEach((runTest, { task }) =>
    runAsTest({ concurrent: runsAlongsideOthers(task) }, runTest, () => hasFailed(task)),
  );
} else {
  // Hooks alone cannot tell tests that overlap apart, so those share a context.
  let [test, running]: [TestRun | undefined, number] = [undefined, 0];
  runner.beforeEach(() => void (running++ === 0 && (test = internals.openTest())));
  runner.afterEach(() => void (--running === 0 && test?.end(false)));
}

runner.afterAll(() => internals.endAllContexts());
