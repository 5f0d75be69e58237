import {
  Behavior,
  NotImplementedError,
  replace,
  replaceValue,
  setDefault,
  wrap,
} from 'indirections';
import { readFileSync } from 'node:fs';
import os from 'node:os';
import * as host from './src/host';

test('a named import, while the loader keeps the real one', () => {
  replace(readFileSync, () => 'fake');
  expect(host.read('missing.txt')).toBe('fake');
  expect(require('./src/unchanged').triple(2)).toBe(6);
});

test('a member destructured at load', () => {
  replace(os, 'arch', () => 'z80');
  expect(host.machine()).toBe('z80');
});

test('a whole built-in module, for the code under test alone', () => {
  setDefault(os, Behavior.NotImplemented);
  expect(() => host.report()).toThrow(NotImplementedError);
  expect(typeof os.hostname()).toBe('string');
});

test('the clock', () => {
  replace(Date, 'now', () => 9000);
  wrap(Date, (original, ...args) => (args.length ? original(...args) : original(9000)));
  expect(host.stamps()).toEqual([9000, 9000, 7]);
});

test('an environment variable', () => {
  const variable = replaceValue(process.env, 'ACCEPTANCE_TIER', 'gold');
  expect(host.tier()).toBe('gold');
  variable.restore();
  expect('ACCEPTANCE_TIER' in process.env).toBe(false);
});
