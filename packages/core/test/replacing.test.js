import { LAST_WRITERS, realm, WRITERS } from '../../../test/support/engines.cjs';

// Each kind of function, as [source, its name, how to reach it, how to call it]. All give `n + 1`.
const KINDS = [
  ['export function f(n) { return n + 1; }', 'f', (m) => [m.f], (m, n) => m.f(n)],
  ['export const f = function (n) { return n + 1; };', 'f', (m) => [m.f], (m, n) => m.f(n)],
  ['export const f = n => n + 1;', 'f', (m) => [m.f], (m, n) => m.f(n)],
  [
    'export default function (n) { return n + 1; }',
    'default',
    (m) => [m.default],
    (m, n) => m.default(n),
  ],
  ['export async function f(n) { return await n + 1; }', 'f', (m) => [m.f], (m, n) => m.f(n)],
  ['export const f = async (n = 0) => n + 1;', 'f', (m) => [m.f], (m, n) => m.f(n)],
  ['module.exports = { f(n) { return n + 1; } };', 'f', (m) => [m.f], (m, n) => m.f(n)],
  [
    'export const o = { a: { f: (n) => n + 1 } };',
    'o.a.f',
    (m) => [m.o.a, 'f'],
    (m, n) => m.o.a.f(n),
  ],
  [
    'export namespace N { export function f(n) { return n + 1; } }',
    'N.f',
    (m) => [m.N.f],
    (m, n) => m.N.f(n),
  ],
  [
    'export class K { f(n) { return n + 1; } }',
    'K.f',
    (m) => [m.K.prototype.f],
    (m, n) => new m.K().f(n),
  ],
  [
    'export class K { async f(n) { return n + 1; } }',
    'K.f',
    (m) => [m.K.prototype.f],
    (m, n) => new m.K().f(n),
  ],
  [
    'export class K { static f(n) { return n + 1; } }',
    'K.f',
    (m) => [m.K, 'f'],
    (m, n) => m.K.f(n),
  ],
  [
    'export class K { f = (n) => n + 1; }',
    'K.f',
    (m) => [m.K.prototype, 'f'],
    (m, n) => new m.K().f(n),
  ],
  ['export class K { static f = (n) => n + 1; }', 'K.f', (m) => [m.K.f], (m, n) => m.K.f(n)],
  [
    'export class K { constructor() { this.f = (n) => n + 1; } }',
    'K.f',
    (m) => [m.K.prototype, 'f'],
    (m, n) => new m.K().f(n),
  ],
  [
    'export class K { #f(n) { return n + 1; } g(n) { return this.#f(n); } }',
    'K.#f',
    (m) => [m.K.prototype, '#f'],
    (m, n) => new m.K().g(n),
  ],
  [
    'export class K { #f = (n) => n + 1; g(n) { return this.#f(n); } }',
    'K.#f',
    (m) => [m.K.prototype, '#f'],
    (m, n) => new m.K().g(n),
  ],
  [
    'export class K { static #f(n) { return n + 1; } static g(n) { return K.#f(n); } }',
    'K.#f',
    (m) => [m.K, '#f'],
    (m, n) => m.K.g(n),
  ],
  [
    'export const key = Symbol(); export class K { [key](n) { return n + 1; } }',
    'K.[key]',
    (m) => [m.K.prototype, m.key],
    (m, n) => new m.K()[m.key](n),
  ],
  [
    'const make = () => { function f(n) { return n + 1; } return f; }; export const f = make();',
    'make.f',
    (m) => [m.f],
    (m, n) => m.f(n),
  ],
  [
    'const make = () => { const f = async (n) => n + 1; return f; }; export const f = make();',
    'make.f',
    (m) => [m.f],
    (m, n) => m.f(n),
  ],
  [
    'const make = () => ({ f(n) { return n + 1; } }); export const o = make();',
    'make.f',
    (m) => [m.o, 'f'],
    (m, n) => m.o.f(n),
  ],
  [
    'const make = () => class { static s = 1; f(n) { return n + 1; } }; export const K = make();',
    'make.f',
    (m) => [m.K.prototype, 'f'],
    (m, n) => new m.K().f(n),
  ],
];

describe.each([...WRITERS, ...LAST_WRITERS])('%s', (engine) => {
  describe.each([false, true])('ES5: %s', (es5) => {
    test.each(KINDS)('%s', async (source, name, reach, call) => {
      const world = realm(engine, source, { es5 });
      const module = world.load();
      const { replace, wrap } = world.api;
      const byValue = replace(...reach(module), (n) => -n);
      expect(await call(module, 2)).toBe(-2);
      const byId = wrap(`src/a.ts:${name}`, (original, n) => original(n * 10));
      expect(await call(module, 2)).toBe(21);
      byId.restore();
      expect(await call(module, 3)).toBe(-3);
      byValue.restore();
      expect(await call(module, 3)).toBe(4);
      expect([byValue, byId].map(({ calls }) => calls.map(({ args }) => args))).toEqual([
        [[2], [3]],
        [[2]],
      ]);
    });

    test('generators', async () => {
      const { api, load } = realm(
        engine,
        'export function* f(n) { yield n; yield* n > 0 ? f(n - 1) : []; } export async function* g(n) { yield n; }',
        { es5 },
      );
      const { f, g } = load();
      api.wrap(f, function* (original, n) {
        yield 'before';
        yield* original(n);
      });
      expect([...f(1)]).toEqual(['before', 1, 'before', 0]);
      api.wrap(g, (original, n) => original(n + 1));
      expect((await g(1).next()).value).toBe(2);
      api.replace(f, () => ['x']);
      expect([...f(1)]).toEqual(['x']);
    });

    test('accessors, private ones too', () => {
      const source = `export class K { n = 1; get size() { return this.#size; } set size(v) { this.#size = v; }
        get #size() { return this.n; } set #size(v) { this.n = v; } } export const o = { get a() { return 1; } };`;
      const { api, load } = realm(engine, source, { es5 });
      const { K, o } = load();
      api.wrap(K.prototype, 'get #size', (original) => original() * 10);
      api.wrap(K.prototype, 'set #size', (original, v) => original(v + 1));
      api.wrap(K.prototype, 'set size', (original, v) => original(v * 2));
      api.replace(o, 'get a', () => 5);
      expect([Object.assign(new K(), { size: 2 }).size, o.a]).toEqual([50, 5]);
    });

    test('constructors of every kind', () => {
      const source = `const boom = () => { throw new Error('real'); };
        export class Fields { a = boom(); #b = boom(); constructor(public c = boom()) {} }
        export class Unwritten { a = boom(); }
        export class Derived extends Fields { d = boom(); constructor() { super(); } }
        export class Bare extends Fields {}
        export function Old() { boom(); }`;
      const { api, load } = realm(engine, source, { es5 });
      for (const Class of Object.values(load())) {
        const { restore } = api.replace(Class, function (value) {
          this.given = value;
        });
        expect(new Class()).toBeInstanceOf(Class);
        expect({ ...new Class(1) }).toEqual({ given: 1 });
        restore();
        expect(() => new Class()).toThrow('real');
      }
    });

    test('a wrapped constructor builds one real instance, also under a subclass', () => {
      const source = `export let made = 0;
        export class Base { id = ++made; constructor(public sink) {} } export class Sub extends Base { own = true; }
        export function Old(sink) { this.sink = sink; }`;
      const { api, load } = realm(engine, source, { es5 });
      const module = load();
      const base = api.wrap(module.Base, (original) => original('memory'));
      const old = api.wrap(module.Old, (original) =>
        Object.assign(original('memory'), { seen: true }),
      );
      const sub = new module.Sub('file');
      expect([{ ...sub }, sub instanceof module.Sub, module.made]).toEqual([
        { id: 1, sink: 'memory', own: true },
        true,
        1,
      ]);
      expect(base.calls[0].result).toBe(sub);
      expect({ ...new module.Old('file') }).toEqual({ sink: 'memory', seen: true });
      expect(old.calls).toHaveLength(1);
    });

    test('no parameter code of a replaced function runs', () => {
      const source = `const boom = () => { throw new Error('real'); };
        export function a(x = boom()) {} export function b({ x = boom() }, [y]) {} export const c = ({ x }, y = boom(), ...[z = boom()]) => {};
        export const d = function ({ x } = boom()) {};`;
      const { api, load } = realm(engine, source, { es5 });
      for (const fn of Object.values(load())) {
        api.replace(fn, (...args) => args);
        expect([fn(), fn(null, 1, 2, 3)]).toEqual([[], [null, 1, 2, 3]]);
      }
    });
  });

  test('an arrow records extra arguments, and not its defaults', () => {
    const { api, load } = realm(engine, 'export const f = (a = 5) => a;');
    const { f } = load();
    const { calls } = api.spy(f);
    expect([f(), f(1, 2)]).toEqual([5, 1]);
    expect(calls.map(({ args }) => args)).toEqual([[], [1, 2]]);
  });

  test('a hoisted function is caught before its module has run a line', () => {
    const files = {
      'src/a.ts':
        "import { early } from './b'; export function f() { return 'real'; } export const seen = early;",
      'src/b.ts': "import { f } from './a'; export const early = f();",
    };
    expect(realm(engine, files).load().seen).toBe('real');
    const { api, load } = realm(engine, files);
    api.wrap('src/a.ts:f', (original) => `${original()}, wrapped`);
    expect(load().seen).toBe('real, wrapped');
  });

  test('a module-level value also means its twin after a reload', () => {
    const { api, load, reset } = realm(
      engine,
      'export const f = () => 1; export class K { m() { return 1; } }',
    );
    const first = load();
    api.replace(first.f, () => 2);
    api.replace(first.K.prototype, 'm', () => 2);
    reset();
    expect([first.f(), load().f(), new (load().K)().m()]).toEqual([2, 2, 2]);
    api.restoreAll();
    expect([first.f(), load().f()]).toEqual([1, 1]);
  });

  test('two classes from one factory are told apart, and an id means both', () => {
    const { api, load } = realm(
      engine,
      'export function make() { class K { m() { return this.#p(); } #p() { return 1; } } return K; }',
    );
    const [A, B] = [load().make(), load().make()];
    api.replace(A.prototype, '#p', () => 2);
    expect([new A().m(), new B().m()]).toEqual([2, 1]);
    api.replace('src/a.ts:make.K.m', () => 3);
    expect([new A().m(), new B().m()]).toEqual([3, 3]);
  });

  test('a method that a spread overwrote is not taken for the guarded one', () => {
    const { api, load } = realm(
      engine,
      'export const make = (more) => ({ m() { return 1; }, ...more });',
    );
    const [own, other] = [load().make({}), load().make({ m: () => 2 })];
    api.replace(own, 'm', () => 8);
    api.replace(other, 'm', () => 9);
    expect([own.m(), other.m()]).toEqual([8, 9]);
  });

  test.each(['legacy', 'standard'])('a method under a %s decorator', (decorators) => {
    const loud = 'function (this: any) { return real.call(this) + "!"; }';
    const decorator =
      decorators === 'legacy'
        ? `(_, __, d) => { const real = d.value; return { ...d, value: [${loud}][0] }; }`
        : `(real) => ${loud}`;
    const { api, load } = realm(
      engine,
      `const loud = ${decorator}; export class K { @loud m() { return 'real'; } }`,
      { decorators },
    );
    const { K } = load();
    const inner = api.replace('src/a.ts:K.m', () => 'inner');
    expect(new K().m()).toBe('inner!');
    inner.restore();
    api.wrap(K.prototype, 'm', (original) => `(${original()})`);
    expect(new K().m()).toBe('(real!)');
  });

  test('without async context, flows work one at a time and an overlap says so', async () => {
    const { api, load } = realm(engine, 'export const f = () => 1;', {
      globals: { process: undefined },
    });
    const { f } = load();
    const flow = (n) =>
      api.isolate(async () => {
        api.replace(f, () => n);
        await null;
        return [f(), api.executeOriginal(f)];
      });
    const first = flow(2);
    expect(() => flow(3)).toThrow(/overlap.*no async context/);
    expect([await first, await flow(4), f()]).toEqual([[2, 1], [4, 1], 1]);
  });

  test('without the plugin, each kind of target says so', () => {
    const { api, load } = realm(engine, 'export const f = () => 1;', { guards: false });
    expect(() => api.replace(load().f, () => 2)).toThrow(
      /plugin is not set up.*indirections init.*indirections doctor/,
    );
    expect(() => api.isolate(() => api.replace('src/a.ts:f', () => 2))).toThrow(
      /plugin is not set up/,
    );
    expect(() => api.isolate(() => api.setDefault('**', 'DefaultValue'))).toThrow(
      /plugin is not set up/,
    );
    expect(() => api.setDefault(load(), 'DefaultValue')).toThrow(/plugin is not set up/);
  });

  test('an excluded file or function names the selector', () => {
    const files = {
      'src/a.ts': 'export const f = () => 1, g = () => 1;',
      'src/b.ts': 'export const h = () => 1;',
    };
    const { api, load } = realm(engine, files, {
      options: { exclude: ['src/b.ts', 'src/a.ts:g'] },
    });
    const [{ g }, b] = [load(), load('src/b.ts')];
    for (const target of [[b.h], [b, 'h'], ['src/b.ts:h']]) {
      expect(() => api.replace(...target, () => 2)).toThrow(/excluded by 'src\/b\.ts'.*`exclude`/);
    }
    for (const target of [g, 'src/a.ts:g'])
      expect(() => api.spy(target)).toThrow(/excluded by 'src\/a\.ts:g'/);
  });
});
