import { compile, ENGINES, guardedNames, realm, tableOf } from '../../../test/support/engines.cjs';

const NAMES = [
  ['function total() {} const a = () => {}; let b; b = function () {};', 'total a b'],
  [
    'exports.a = () => {}; module.exports.b = function () {}; module.exports = { c() {}, d: () => {} };',
    'a b c d',
  ],
  ['export default function () {}', 'default'],
  ['export default function own() {}', 'own'],
  ['export default () => {};', 'default'],
  ['export default { a() {} };', 'default.a'],
  ['export default class { a() {} }', 'default.constructor default.a'],
  ['module.exports = function () {};', 'default'],
  ['module.exports = class Cart {};', 'Cart.constructor'],
  [
    'function Cart() { this.own = () => {}; } Cart.prototype.add = function () {}; Cart.prototype = { b() {} };',
    'Cart Cart.own Cart.add Cart.b',
  ],
  ['Object.assign(Cart.prototype, { add() {} });', 'Cart.add'],
  [
    'class C { a() {} b = () => {}; static c() {} static a() {} get d() {} set d(v) {} #e() {} [Symbol.iterator]() {} static f = g(); static { } }',
    'C.constructor|C.a|C.b|C.c|C.static a|C.get d|C.set d|C.#e|C.[Symbol.iterator]|C.static',
  ],
  [
    'const api = { users: { list() {}, "by id": () => {} }, 1() {} };',
    'api.users.list|api.users.by id|api.1',
  ],
  [
    'namespace api.users { export function list() {} export const one = () => {}; }',
    'api.users.list api.users.one',
  ],
  [
    'function outer() { function a() {} const b = () => {}; run(function c() {}, () => { const d = () => {}; }); return { e() {} }; }',
    'outer outer.a outer.b outer.c outer.d outer.e',
  ],
  [
    'const Button = memo(forwardRef(() => {})); const units = Object.freeze({ km() {} });',
    'Button units.km',
  ],
  [
    'function f() { const inner = memo(() => {}); } const all = [1].map(() => {}); run(() => {}, { done() {} });',
    'f',
  ],
  [
    '{ function a() {} } { function a() { function b() {} } } const c = x ? () => {} : () => {};',
    'a a~2 a~2.b c c~2',
  ],
  ['const f = (() => {}) as F, g = <F>function () {};', 'f g'],
  ['/* indirections-ignore */ export function a() { function b() {} } export function c() {}', 'c'],
  [
    '// indirections-ignore\nconst a = () => {}, b = () => {}; const c = /* indirections-ignore */ () => {}, d = () => {};',
    'd',
  ],
  [
    '/* indirections-ignore */ class A { m() {} } class B { /* indirections-ignore */ m() {} n() {} }',
    'B.constructor B.n',
  ],
  ['const text = "/* indirections-ignore-file */"; function a() {}', 'a'],
];

const UNGUARDED = [
  ['function f(arguments) {}', 'f', /its own `arguments`/],
  ['const f = (a = b) => { const b = 1; };', 'f', /parameter defaults use a name/],
  ['const o = { [a + b]() {} };', 'o.[computed]', /computed key/],
  ['for (const a of []) o.f = function () {};', 'o.f', /declare it in a block/],
  ['function g() { with (Math) { var f = function () {}; } }', 'g.f', /`with` block/],
  ['/* indirections-ignore */ function f() {}', 'f', /remove the comment/],
  ['const make = () => 1; function g() { jest.mock("a", () => make()); }', 'make', /mock factory/],
];

describe.each(ENGINES)('%s', (engine) => {
  test.each(NAMES)('%s', (source, names) => {
    expect(guardedNames(compile(engine, source).code)).toEqual(
      names.split(names.includes('|') ? '|' : ' '),
    );
  });

  test.each(UNGUARDED)('replace says why there is no guard in %s', (source, name, reason) => {
    const { api, load } = realm(engine, source, { file: 'src/a.js', globals: { a: 1, b: 2 } });
    load();
    expect(() => api.replace(`src/a.js:${name}`, () => {})).toThrow(reason);
  });

  test('a decorated class gets no added constructor', () => {
    const source = 'const mark = (K: any) => K; @mark export class K { m() { return 1; } }';
    const { api, load } = realm(engine, source, { decorators: 'legacy' });
    const { K } = load();
    expect(() => api.replace(K, () => {})).toThrow(/decorators' metadata/);
    api.replace(K.prototype, 'm', () => 2);
    expect(new K().m()).toBe(2);
  });

  test.each([
    ['/', 'src\\deep\\a.ts', 'src/deep/a.ts'],
    // Babel would take a drive letter for a folder on any other system.
    ...(engine === 'swc' ? [['C:\\work\\app', 'C:\\work\\app\\src\\a.ts', 'src/a.ts']] : []),
    ['/project', '/project/src/[id] (new)/it\'s "a" $&.ts', 'src/[id] (new)/it\'s "a" $&.ts'],
  ])('under %s, %s has the path %s', (root, filename, path) => {
    const options = { root, enabled: true };
    const source = 'function f() {}';
    const { code } =
      engine === 'swc'
        ? require('indirections/swc').instrument(source, { filename, ...options })
        : require('@babel/core').transformSync(source, {
            filename,
            cwd: '/',
            configFile: false,
            plugins: [[require('indirections/babel'), options]],
          });
    expect(tableOf(code).path).toBe(path);
  });
});
