import {
  compile,
  guardedNames,
  LAST_WRITERS,
  realm,
  WRITERS,
} from '../../../test/support/engines.cjs';
import { cases } from './unchanged-cases.js';

const runs = cases.flatMap((row) =>
  row.modern ? [row] : [row, { ...row, name: `${row.name}, in ES5`, es5: true }],
);

describe.each(LAST_WRITERS)('%s', (engine) => {
  // These compilers differ from the language in places, so each run is compared with the one without guards.
  test.each(runs)('$name', async ({ source, ...setting }) => {
    const outcomeIn = (world) => (async () => world.load().result)().catch((error) => error.name);
    const plain = await outcomeIn(realm(engine, source, { ...setting, guards: false }));
    expect(await outcomeIn(realm(engine, source, setting))).toEqual(plain);

    const names = guardedNames(compile(engine, source, setting.file, setting).code);
    expect(names).toEqual(guardedNames(compile('swc', source, setting.file, setting).code));
    const spied = realm(engine, source, setting);
    for (const name of names) spied.api.spy(`${setting.file}:${name}`);
    expect(await outcomeIn(spied)).toEqual(plain);
  });
});

describe.each(WRITERS)('%s', (engine) => {
  test.each(runs)('$name', async ({ source, expected, ...setting }) => {
    expect(await realm(engine, source, { ...setting, guards: false }).load().result).toEqual(
      expected,
    );
    expect(await realm(engine, source, setting).load().result).toEqual(expected);

    const names = guardedNames(compile(engine, source, setting.file, setting).code);
    expect(names).not.toEqual([]);
    const spied = realm(engine, source, setting);
    for (const name of names) spied.api.spy(`${setting.file}:${name}`);
    // With a built-in spied on, every call site takes its slow path too.
    spied.api.spy(spied.evaluate('Math'), 'abs');
    expect(await spied.load().result).toEqual(expected);
  });

  test('idle guards read no global', () => {
    const { load, evaluate, api } = realm(
      engine,
      `export function work(n = 1) { const inner = () => ({ get() { return n; } }); class K { f = Math.abs(n); } return inner().get() + new K().f; }`,
    );
    const { work } = load();
    api.replace(work, () => 0).restore();
    const reads = evaluate(`{
      const reads = [], define = Object.defineProperty, self = globalThis;
      for (const name of Object.getOwnPropertyNames(self)) {
        const value = self[name];
        try { define(self, name, { get: () => (reads.push(name), value) }); } catch {}
      }
      reads.length = 0; reads;
    }`);
    expect(work()).toBe(2);
    expect(reads).toEqual(['Math']);
  });

  test('the meeting point is the only new global, and is not enumerable', () => {
    const { load, evaluate } = realm(engine, 'export function f() {}');
    const before = evaluate('Object.getOwnPropertyNames(globalThis)');
    load();
    const added = evaluate('Object.getOwnPropertyNames(globalThis)').filter(
      (name) => !before.includes(name),
    );
    expect(added).toEqual(['__indirections__']);
    expect(evaluate('Object.keys(globalThis)')).not.toContain('__indirections__');
  });

  test.each([
    ['function', 'export default function () { return 1; }'],
    ['generator', 'export default async function* () {}'],
    ['class', 'export default class extends Object { m() {} }'],
    ['arrow', 'export default () => 1;'],
  ])('an anonymous default %s keeps its name', (_, source) => {
    const plain = realm(engine, source, { guards: false }).load();
    expect(realm(engine, source).load().default.name).toBe(plain.default.name);
  });

  test('what other compilers look for stays as written', () => {
    const source = `'use client';
      import css from 'styles/macro';
      Object.defineProperty(exports, 'x', { value: 1 });
      export function f() {
        'use server';
        jest.mock('./a', () => ({ now: () => Date.now() }));
        if (process.env.NODE_ENV.startsWith('prod')) require('./b').run(require.resolve('./c'));
        return css('a');
      }`;
    const { code } = compile(engine, source);
    expect(code.replaceAll('"', "'")).toMatch(/^(?:'use strict';\s*)?'use client';/);
    expect(code).toMatch(/function f\(\) \{\s*['"]use server['"]/);
    expect(code).toMatch(
      /jest\.mock\('.\/a', \(\) ?=> ?\(\{\s*now: \(\) ?=> ?Date\.now\(\)\s*\}\)\)/,
    );
    for (const text of [
      'process.env.NODE_ENV',
      "require('./b')",
      "require.resolve('./c')",
      "Object.defineProperty(exports, 'x'",
    ]) {
      expect(code).toContain(text);
    }
    // Elsewhere calls are routed last, when no compiler is left to look for a macro.
    expect(code.includes('macro.default)(')).toBe(engine === 'swc');
  });
});
