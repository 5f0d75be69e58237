// `mocha --require indirections/mocha`: guards, and a context for each test and each file.
import { attempt, IS_SWITCHED_OFF } from '@indirections/runtime/for-all';
import {
  describeRunner,
  giveUpContexts,
  keepSetUpSettings,
  whenRuntimeLoads,
} from '@indirections/runtime/for-hosts';
import { withoutSpies } from '@indirections/runtime/for-node';
import { register } from '../node/install';
import { setUpFilesAmong } from '../node/set-up-files';
import { giveContexts, runPart } from './contexts';
import type { Mocha } from './model';
import { loadMochas, loadOptions } from './private';

/** This entry is built twice, and a command may name it twice. */
const JOINED = Symbol.for('indirections.mocha');

function join(mocha: Mocha): void {
  const [runner, runnable] = [mocha.Runner.prototype, mocha.Runnable.prototype];
  if (Object.hasOwn(runner, JOINED)) return;
  Object.defineProperty(runner, JOINED, { value: true });
  const { run: runAll } = runner;
  let hasStarted = false;
  runner.run = function (...args) {
    hasStarted = true;
    giveContexts(this, mocha);
    return runAll.apply(this, args);
  };
  whenRuntimeLoads(() => {
    const { parallelMode, ui } = mocha.prototype;
    mocha.prototype.parallelMode = function (enable = true) {
      describeRunner({ runsNoTests: enable });
      return parallelMode.call(this, enable);
    };
    // Mocha's constructor calls this, after `--require` and ahead of any test file.
    mocha.prototype.ui = function (...args) {
      if (!hasStarted) keepSetUpSettings();
      return ui.apply(this, args);
    };
    const { run } = runnable;
    runnable.run = function (done) {
      return runPart(() => run.call(this, done));
    };
  });
}

function setUpFiles(): string[] {
  const options = attempt(() => withoutSpies(() => loadOptions(process.argv.slice(2))));
  return setUpFilesAmong([options?.require ?? [], options?.file ?? []].flat() as string[]);
}

// Ahead of the hooks, which have nothing to do for Mocha's own files.
const mochas = IS_SWITCHED_OFF ? undefined : loadMochas();
mochas?.forEach(join);
register();
describeRunner({
  setUpFiles,
  reportingMethods: () => Array.from(mochas ?? [], ({ Runner }) => [Runner.prototype, 'emit']),
});
if (mochas?.size === 0) giveUpContexts('Mocha', 'its class Runner');

/** For a program that hands this to Mocha as `rootHooks`. Loading the entry has done all that is needed. */
export const mochaHooks: object = {};
