import Module, { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { shippedFile } from '@indirections/core';
import { describeRunner } from '@indirections/runtime/for-hosts';
import { settings } from './compile';
import { commonJsLoader } from './private';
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
    loadBuiltin: createRequire(import.meta.url),
    setUpFiles: setUpFilesAmong,
    isStrict: () => settings.strict,
  });
  enableSourceMaps();
  if (commonJsLoader) hookRequire(commonJsLoader, hasSyncHooks);
  hookWhenNeeded(
    hasSyncHooks
      ? registerSyncHooks
      : () => Module.register(pathToFileURL(shippedFile('register-hooks.mjs'))),
  );
}
