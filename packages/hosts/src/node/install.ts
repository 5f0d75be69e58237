import Module from 'node:module';
import { connect } from '@indirections/core/connect';
import { IS_SWITCHED_OFF } from '@indirections/runtime/for-all';
import { describeRunner, provideConnect } from '@indirections/runtime/for-hosts';
import { createRequire, pathToFileURL, shippedFile } from '@indirections/runtime/for-node';
import { letChildrenStartAnywhere } from './children';
import { settings } from './compile';
import { COUNTS_WITH_V8 } from './counting';
import { keepOutermost } from './outermost';
import { commonJsLoader } from './private';
import { tellLaterThreads } from './project-folder';
import { hookRequire } from './require-hooks';
import { setUpFilesAmong } from './set-up-files';
import { enableSourceMaps } from './source-maps';
import { hasSyncHooks, registerSyncHooks } from './sync-hooks';
import { hookWhenNeeded } from './put-off';
import { STARTS_TEST_PROCESSES } from './test-runner';
import { hideGuardsFromV8 } from './v8-coverage';

/** Several entries install the hooks, and each of those is built twice. */
const INSTALLED = Symbol.for('indirections.register');

const registerThreadHooks = (): void =>
  Module.register(pathToFileURL(shippedFile('register-hooks.mjs')));

export function register(): void {
  if (Reflect.has(Module, INSTALLED)) return;
  Reflect.defineProperty(Module, INSTALLED, { value: true });
  describeRunner({
    runsNoTests: STARTS_TEST_PROCESSES,
    // tsx tells its parent process of each file that it loads, through a socket.
    isCompiling: ([nearest]) => nearest === 'tsx',
    loadBuiltin: createRequire(),
    isSwitchedOff: IS_SWITCHED_OFF,
    setUpFiles: setUpFilesAmong,
    isStrict: () => settings.strict,
  });
  tellLaterThreads();
  letChildrenStartAnywhere();
  if (!IS_SWITCHED_OFF) {
    provideConnect(connect);
    enableSourceMaps();
  }
  if (commonJsLoader) hookRequire(commonJsLoader, hasSyncHooks);
  const registerHooks = hasSyncHooks ? registerSyncHooks : registerThreadHooks;
  const isCounted = COUNTS_WITH_V8 && !IS_SWITCHED_OFF;
  if (isCounted) hideGuardsFromV8();
  hookWhenNeeded(() => {
    registerHooks();
    if (isCounted) keepOutermost(hasSyncHooks ? 'registerHooks' : 'register', registerHooks);
  });
}
