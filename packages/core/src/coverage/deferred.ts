// Under coverage, a host has a file compiled without guards, and writes them into the result. The
// compiler may reach us by ways that the host does not know, such as the project's Babel config.
import type { Settings } from '../settings/settings';

/** Holds the settings of the plugin that would have written the guards, once one has been asked. */
export interface Deferral {
  settings?: Settings;
}

/** Each of our entries is built with a copy of this file. */
const KEY = Symbol.for('indirections.deferred');

const existing = (): Map<string, Deferral> | undefined =>
  Reflect.get(globalThis, KEY) as Map<string, Deferral> | undefined;

/** Until `end` is called, no plugin writes guards into the file. */
export function deferGuards(filename: string): { deferral: Deferral; end: () => void } {
  const deferrals = existing() ?? new Map<string, Deferral>();
  Reflect.defineProperty(globalThis, KEY, { value: deferrals, configurable: true });
  const deferral: Deferral = {};
  deferrals.set(filename, deferral);
  return { deferral, end: () => void deferrals.delete(filename) };
}

/** Whether a host is going to write the file's guards, by `settings`. */
export function leavesGuardsToHost(filename: string, settings: Settings): boolean {
  const deferral = existing()?.get(filename);
  if (deferral) deferral.settings ??= settings;
  return deferral !== undefined;
}
