// Node's own utilities where there are any. An import of them would keep this package out of browsers.
import { internals } from '@indirections/runtime/for-extensions';
import * as portable from './portable';

const util = internals.nodeModule('util') as typeof import('node:util') | undefined;

/** On one line. */
export const inspect = (value: unknown, depth: number): string =>
  util
    ? util.inspect(value, { depth, breakLength: Infinity, compact: true })
    : portable.inspect(value, depth);

export const format = (args: unknown[]): string =>
  util ? util.formatWithOptions({ breakLength: Infinity }, ...args) : portable.format(args);

export const isDeepStrictEqual = util?.isDeepStrictEqual ?? portable.isDeepStrictEqual;

export const types = util?.types ?? portable.types;

export const withoutColours = (text: string): string =>
  util?.stripVTControlCharacters(text) ?? text;

const timers = (internals.nodeModule('timers') as typeof globalThis | undefined) ?? globalThis;

/** These go on working under the runners' fake ones. */
export const { setTimeout, clearTimeout } = timers;

/** Jest has a `module` of its own, whose `createRequire` uses the test file's registry. */
const modules = (
  typeof module === 'object' && module.require
    ? module.require('node:module')
    : internals.loadBuiltin('module')
) as typeof import('node:module') | undefined;

/** The project's own copy of an optional peer. Under Jest, the one in its current registry. */
export function loadPeer<Peer>(name: string): Peer | undefined {
  for (const file of modules ? [`${process.cwd()}/package.json`, import.meta.url] : []) {
    try {
      return modules!.createRequire(file)(name) as Peer;
    } catch {
      // It may be installed beside this package.
    }
  }
  return undefined;
}
