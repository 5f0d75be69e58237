// What idle guards must not cost: objects that stay alive, and routes that can catch nothing.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { compile, ENGINES, LAST_WRITERS, realm } from '../../../test/support/engines.cjs';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

// Each `hold(watch, wait)` hands `watch` an object that it has no more use for, and returns what stays alive.
const LETTING_GO = {
  'a closure beside one that lives on': `export function hold(watch) {
    const listener = () => 1; watch(listener); return function stop() {}; }`,
  'a function expression beside one that lives on': `export function hold(watch) {
    watch({ read: function () {} }.read); const other = function () {}; watch(other); return () => 2; }`,
  'an object whose method lives on': `export function hold(watch) {
    const page = { rows: [], read() {} }; watch(page); return page.read; }`,
  'a receiver across an await': `export async function hold(watch, wait) {
    let page = { read() {} }; watch(page); page.read(); page = null; await wait; }`,
  'an optional receiver across an await': `export async function hold(watch, wait) {
    let page = { read: () => ({ size: 1 }) }; watch(page); page?.read?.()?.size; page = null; await wait; }`,
  'a receiver across a yield': `function* steps(watch) {
    let page = { read() {} }; watch(page); page.read(); page = null; yield; }
    export function hold(watch) { const all = steps(watch); all.next(); return all; }`,
  'an argument that is overwritten': `async function job(page, wait) { page = null; await wait; }
    export const hold = (watch, wait) => job(watch({}), wait);`,
  'an argument that has no parameter': `async function job(wait) { await wait; } const arrow = async (wait) => { await wait; };
    export const hold = (watch, wait) => [job(wait, watch({})), arrow(wait, watch({}))];`,
};

async function survivorsOf(engine, source, guards) {
  const refs = [];
  let finish;
  const wait = new Promise((resolve) => (finish = resolve));
  const { hold } = realm(engine, source, { guards }).load();
  const kept = hold((value) => (refs.push(new WeakRef(value)), value), wait);
  await new Promise((resolve) => setTimeout(resolve));
  gc();
  const alive = refs.map((ref) => ref.deref() !== undefined);
  finish(kept);
  return alive;
}

describe.each([...ENGINES, 'after esbuild'])('%s', (engine) => {
  test.each(Object.keys(LETTING_GO))('%s is collected, as without guards', async (name) => {
    const plain = await survivorsOf(engine, LETTING_GO[name], false);
    expect(plain).toContain(false);
    expect(await survivorsOf(engine, LETTING_GO[name], true)).toEqual(plain);
  });
});

describe.each([...ENGINES, ...LAST_WRITERS])('%s', (engine) => {
  const SOURCE = 'function save(n) { return n; } export function run(n) { return save(n); }';

  test("a call of the file's own function has no route", () => {
    expect(compile(engine, SOURCE).code).toMatch(/return save\(n\)/);
  });

  test('a function without a guard that is put in its place can still be replaced', () => {
    const { load, api, evaluate } = realm(engine, SOURCE);
    const [{ run }, abs] = [load(), evaluate('Math.abs')];
    api.replaceValue('src/a.ts:save', abs);
    const given = api.replace(abs, () => 'given');
    expect(run(-1)).toBe('given');
    given.restore();
    expect([run(-1), api.reveal('src/a.ts:save')]).toEqual([1, abs]);
  });

  test('so can a function that it was bound from, and one that it is given', () => {
    const source = `${SOURCE} export const runWith = (fn) => save(fn), bind = (fn) => fn.bind(null);`;
    const { load, api, evaluate } = realm(engine, source);
    const [{ run, runWith, bind }, abs] = [load(), evaluate('Math.abs')];
    api.replace(abs, () => 'given');
    api.replaceValue('src/a.ts:save', bind(abs));
    expect(run(-1)).toBe('given');
    api.replaceValue('src/a.ts:save', evaluate('[].map.bind([-1])'));
    expect([...runWith(abs)]).toEqual(['given']);
  });

  test("a direct `eval` reads the global that has the name of a route's variable", () => {
    const source = 'export const run = (text) => String(eval(text)).trim();';
    const names = ['t', 'c'].map((letter) => `_${letter}`);
    const globals = Object.fromEntries(names.map((name) => [name, name]));
    expect(realm(engine, source, { globals }).load().run(`[${names}]`)).toBe(names.join());
  });

  test.each([
    [
      'a parameter',
      'function isNaN() {} export const run = (isNaN = globalThis.isNaN) => isNaN(1);',
    ],
    ['a global', 'function inner() { function isNaN() {} } export const run = () => isNaN(1);'],
    [
      'an assigned name',
      'function check() {} (check as any) = isNaN; export const run = () => check(1);',
    ],
  ])('a call of %s with the name of such a function keeps its route', (_, source) => {
    const { load, api, evaluate } = realm(engine, source);
    const { run } = load();
    api.replace(evaluate('isNaN'), () => 'given');
    expect(run()).toBe('given');
  });
});
