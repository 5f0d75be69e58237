import Module, { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { shippedFile } from '@indirections/core';
import { internals } from '@indirections/runtime/internals';
import { hookRequire } from './require-hooks';

/** Several entries install the hooks, and each of those is built twice. */
const INSTALLED = Symbol.for('indirections.register');

export function register(): void {
  if (Reflect.has(Module, INSTALLED)) return;
  Reflect.defineProperty(Module, INSTALLED, { value: true });
  internals.provideBuiltins(createRequire(import.meta.url));
  process.setSourceMapsEnabled(true);
  hookRequire();
  Module.register(pathToFileURL(shippedFile('register-hooks.mjs')));
}
