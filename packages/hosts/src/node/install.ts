import Module from 'node:module';
import { IS_SWITCHED_OFF } from '@indirections/runtime/for-all';
import { describeRunner } from '@indirections/runtime/for-hosts';
import { createRequire, pathToFileURL, shippedFile } from '@indirections/runtime/for-node';
import { letChildrenStartAnywhere } from './children';
import { settings } from './compile';
import { commonJsLoader } from './private';
import { tellLaterThreads } from './project-folder';
import { hookRequire } from './require-hooks';
import { setUpFilesAmong } from './set-up-files';
import { enableSourceMaps } from './source-maps';
import { hasSyncHooks, registerSyncHooks } from './sync-hooks';
import { hookWhenNeeded } from './put-off';

/** Several entries install the hooks, and each of those is built twice. */
const INSTALLED = Symbol.for('indirections.register');

export function register(): void {
  if (Reflect.has(Module, INSTALLED)) return;
  Reflect.defineProperty(Module, INSTALLED, { value: true });
  describeRunner({
    loadBuiltin: createRequire(),
    isSwitchedOff: IS_SWITCHED_OFF,
    setUpFiles: setUpFilesAmong,
    isStrict: () => settings.strict,
  });
  tellLaterThreads();
  letChildrenStartAnywhere();
  if (!IS_SWITCHED_OFF) enableSourceMaps();
  if (commonJsLoader) hookRequire(commonJsLoader, hasSyncHooks);
  hookWhenNeeded(
    hasSyncHooks
      ? registerSyncHooks
      : () => Module.register(pathToFileURL(shippedFile('register-hooks.mjs'))),
  );
}
