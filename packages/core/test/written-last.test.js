// Guards that are written into another compiler's output, where its source map is poor or it has changed much.
import { decode, encode } from '@jridgewell/sourcemap-codec';
import { lastAfter, LAST_WRITERS, realm, root } from '../../../test/support/engines.cjs';

const SOURCE = `type Unused = number;
function first() { return 1; }
function second() { return 2; }
const third = () => 3;
class Box { open() { return 4; } shut() { return 5; } }
function outer() { function open() { return 6; } return open(); }
export const all = () => [first(), second(), third(), new Box().open(), new Box().shut(), outer()];`;

const NAMES = ['first', 'second', 'third', 'Box.open', 'Box.shut', 'outer.open'];

const withSegments = (change) => (map) => ({
  ...map,
  mappings: encode(
    decode(map.mappings).map((line, index) => line.map((each) => change(each, index))),
  ),
});

const SPOILED_MAPS = {
  'no map': () => null,
  'an empty map': (map) => ({ ...map, mappings: '' }),
  'a map that is one line ahead': withSegments(([at, file, line, column]) => [
    at,
    file,
    line + 1,
    column,
  ]),
  'a map that is one line behind': withSegments(([at, file, line, column]) => [
    at,
    file,
    Math.max(0, line - 1),
    column,
  ]),
  'a map that says nothing has moved': withSegments(([at], line) => [at, 0, line, at]),
};

function outcomeOrRefusal(run) {
  try {
    return run();
  } catch (error) {
    return error.message;
  }
}

describe.each(LAST_WRITERS)('%s', (engine) => {
  describe.each(Object.keys(SPOILED_MAPS))('with %s', (kind) => {
    test.each(NAMES)('%s is replaced, and no other function', (name) => {
      const { load, api } = realm(engine, SOURCE, { spoilMap: SPOILED_MAPS[kind] });
      const { all } = load();
      api.replace(`src/a.ts:${name}`, () => 0);
      expect([...all()]).toEqual(NAMES.map((each, at) => (each === name ? 0 : at + 1)));
    });
  });

  describe.each(Object.keys(SPOILED_MAPS))('with %s, of two functions that are alike', (kind) => {
    test.each([
      `export function price(kind) {\n  let rate;\n  if (kind === 0) rate = () => 1;\n  if (kind === 1) rate = () => 2;\n  return rate();\n}`,
      `export function price(kind) {\n  if (kind === 0) {\n    const rate = () => 1;\n    return rate();\n  }\n  const rate = () => 2;\n  return rate();\n}`,
    ])('only the named one is replaced, or none: %j', (source) => {
      const { load, api } = realm(engine, source, { spoilMap: SPOILED_MAPS[kind] });
      const { price } = load();
      const outcome = () => (
        api.replace('src/a.ts:price.rate', () => 0),
        [price(0), price(1)].join()
      );
      expect(outcomeOrRefusal(outcome)).toMatch(/^0,2$|has no guard/);
    });
  });

  test('a named function that is called where it stands keeps its id', () => {
    const { load, api } = realm(
      engine,
      'export const depth = (n: number) => (function walk(k) { return k ? 1 + walk(k - 1) : 0; })(n);',
    );
    api.replace('src/a.ts:depth.walk', () => 9);
    expect(load().depth(2)).toBe(9);
  });

  test('a constant can be set where a parameter has its name too', () => {
    const { load, api } = realm(
      engine,
      'const limit = 5; export const same = (limit) => limit, read = () => limit;',
    );
    const { read } = load();
    api.replaceValue('src/a.ts:limit', 9);
    expect(read()).toBe(9);
  });

  test.each([false, true])(
    'a static member and an instance member with one name stay apart (older target: %s)',
    (es5) => {
      const source = `export class Log {
        static info = () => 'real'; info = () => 'real';
        static table() { return this.x ?? 'real'; } table() { return this.x ?? 'real'; }
      }`;
      const { load, api } = realm(engine, source, { es5 });
      const { Log } = load();
      api.replace('src/a.ts:Log.info', () => 'given');
      api.replace('src/a.ts:Log.static table', () => 'given');
      expect([Log.info(), new Log().info(), Log.table(), new Log().table()].join()).toBe(
        'real,given,given,real',
      );
    },
  );

  test.each([
    'export { limit as other };',
    'export { limit as default };',
    'export default limit;',
  ])('a variable is set under each name that it is exported by: %s', (statement) => {
    const source = `export const limit = [1]; ${statement} export const read = () => limit;`;
    const { load, api } = realm(engine, source);
    const exported = load();
    api.replaceValue('src/a.ts:limit', [9]);
    const { limit, other = exported.default } = exported;
    expect([exported.read(), limit, other].join()).toBe('9,9,9');
  });

  test('a function in an `accessor` field keeps its id', () => {
    const { load, api } = realm(engine, 'export class S { accessor z = () => 9; }', {
      decorators: 'standard',
      es5: engine === 'after TypeScript',
    });
    api.replace('src/a.ts:S.z', () => 1);
    expect(new (load().S)().z()).toBe(1);
  });

  test('a decorated private method is replaced, and not what hands it out', () => {
    const source = `const logged = () => {};
      export class S { @logged #p() { return 'real'; } call() { return this.#p(); } }`;
    const { load, api } = realm(engine, source, { decorators: 'standard' });
    const { S } = load();
    const outcome = () => (api.replace('src/a.ts:S.#p', () => 'given'), new S().call());
    expect(outcomeOrRefusal(outcome)).toMatch(/^given$|has no guard/);
  });

  test("a compiler's helper has no id, and a default for everything passes it over", () => {
    const { load, api } = realm(
      engine,
      'export class A { x = 1; static async m() { return 1; } }',
      { es5: true },
    );
    const { A } = load();
    const watched = api.setDefault('**', api.Behavior.Fallthrough);
    void new A();
    expect(watched.calls.map(({ id }) => id)).toEqual(['src/a.ts:A.constructor']);
  });
});

test('without a map, a function that was renamed is refused and its namesake is left alone', () => {
  const source =
    'function f() { return 1; } export function g() { function f() { return 2; } return f(); }';
  const { load, api } = realm('after esbuild', source, { spoilMap: () => null });
  load();
  expect(() => api.replace('src/a.ts:g.f', () => 0)).toThrow(/without a usable source map/);
});

function evaluated(code) {
  const { api, evaluate } = realm('swc', '');
  evaluate(`var exports = {}, module = { exports };${code}`);
  return { api, exported: evaluate('module.exports') };
}

/** Runs `source` with guards written into what `compile` makes of it. */
const after = (compile, source) =>
  evaluated(lastAfter(compile)(source, 'a.js', { root, enabled: true }, {}).code);

const esbuildWith = (options) => (source) => {
  const all = { format: 'cjs', sourcemap: true, ...options };
  const { code, map } = require('esbuild').transformSync(source, all);
  return { code, map: JSON.parse(map) };
};

test('a private method that is given to a helper, as by `keepNames`, can be spied on', () => {
  const { api, exported } = after(
    esbuildWith({ keepNames: true, target: 'es2020' }),
    'export class P { #run() { return 1; } go() { return this.#run(); } }',
  );
  api.replace('a.js:P.#run', () => 2);
  expect(new exported.P().go()).toBe(2);
});

test('a renamed arrow is found by its body, whose place is at a comment ahead of it', () => {
  const moving = () => ({
    code: 'exports.Split = () => /* @__PURE__ */ make();',
    map: { version: 3, sources: ['a.js'], names: [], mappings: encode([[[22, 0, 0, 35]]]) },
  });
  const { api, exported } = after(moving, 'exports.route = { component: () => make() };');
  api.replace('a.js:route.component', () => 2);
  expect(exported.Split()).toBe(2);
});

test('a variable that a bundler has numbered is told from one that had that number', () => {
  const renaming = (source) =>
    esbuildWith({})(source.replace(/\blimit\b/g, 'LIMIT').replace(/\blimit2\b/g, 'LIMIT2'));
  const numbering = (source) => {
    const { code, map } = renaming(source);
    return { code: code.replace(/LIMIT2/g, 'limit22').replace(/LIMIT/g, 'limit2'), map };
  };
  const { api, exported } = after(
    numbering,
    'let limit = [1];\nlet limit2 = [2];\nexport const both = () => [limit, limit2].join();',
  );
  api.replaceValue('a.js:limit', [9]);
  expect(exported.both()).toBe('9,2');
});

test('a function that a minifier has inlined is refused, though its declaration is left', () => {
  const minifying = (source) => {
    const { code, map } = require('@swc/core').transformSync(source.replace('half(n)', '(n / 2)'), {
      ...{ swcrc: false, sourceMaps: true, module: { type: 'commonjs' } },
      jsc: { target: 'es2022', minify: { compress: true } },
    });
    return { code, map: JSON.parse(map) };
  };
  const { api, exported } = after(
    minifying,
    `export function track() {}
    export const half = (n) => n / 2;
    export function total(n) { track(); return half(n); }`,
  );
  for (const name of ['track', 'half'])
    expect(() => api.replace(`a.js:${name}`, () => 0)).toThrow(/merged it into other code/);
  api.replace('a.js:total', () => 7);
  expect(exported.total(2)).toBe(7);
});

test("a default for a class passes over what Angular's compiler adds to it", () => {
  const adding = (source) =>
    esbuildWith({})(`${source} Object.assign(Login, { ɵfac: () => 'made' });`);
  const { api, exported } = after(
    adding,
    'export class Login { open() {} } export const make = () => Login.ɵfac();',
  );
  api.setDefault(exported.Login, api.Behavior.NotImplemented);
  expect(exported.make()).toBe('made');
});

describe('under Babel', () => {
  test("a function that is given to a package with `async` in its name is not a compiler's", () => {
    const { load, api } = realm(
      'babel',
      `import async from 'async'; import handler from 'async-handler';
      export const one = handler(async () => 1), two = async.memoize(() => 2);`,
      { packages: { 'async-handler': (fn) => fn, async: { memoize: (fn) => fn } } },
    );
    const { one, two } = load();
    api.setDefault('src/a.ts', api.Behavior.NotImplemented);
    expect(two).toThrow(/not implemented|NotImplemented/i);
    return expect(one()).rejects.toThrow(/not implemented|NotImplemented/i);
  });

  describe.each(['ie 11', 'chrome 50'])('for %s, an async arrow without parameters', (targets) => {
    const source = `const memo = (fn) => fn;
      export const wrapped = memo(async () => 'real');
      export class Cart { size = 'real'; pick = async () => this.size; }`;
    const withBabel = (plugins) => (text) =>
      require('@babel/core').transformSync(text, {
        ...{ filename: '/project/a.js', configFile: false, sourceMaps: true, plugins },
        presets: [[require('@babel/preset-env'), { targets }]],
      });
    const ours = [[require('indirections/babel'), { root, enabled: true }]];

    test.each([
      ['by the plugin', () => evaluated(withBabel(ours)(source).code)],
      ['after Babel', () => after(withBabel([]), source)],
    ])('is replaced and spied on, with guards written %s', async (_, load) => {
      const { api, exported } = load();
      const [one, other] = [new exported.Cart(), new exported.Cart()];
      const watcher = api.spy('a.js:Cart.pick');
      api.replace('a.js:wrapped', () => 'given');
      api.replace(one, 'pick', () => 'given');
      const results = await Promise.all([exported.wrapped(), one.pick(), other.pick()]);
      expect(results).toEqual(['given', 'given', 'real']);
      expect(watcher.calls).toHaveLength(2);
    });
  });

  test('the functions inside an async function keep their ids in ES5', async () => {
    const source = `export async function out() {
      async function inn() { return 1; } function dec() { return 2; }
      await 0;
      const arrow = () => 3, o = { m() { return 4; } };
      return [await inn(), dec(), arrow(), o.m()].join();
    }`;
    const { load, api } = realm('babel', source, { es5: true });
    const { out } = load();
    for (const name of ['inn', 'dec', 'o.m']) api.replace(`src/a.ts:out.${name}`, () => 0);
    const watcher = api.spy('src/a.ts:out.arrow');
    expect(await out()).toBe('0,0,3,0');
    expect(watcher).toHaveReturnedWith(3);
  });

  test('a private generator keeps its id in ES5', () => {
    const source = 'export class K { *#g() { yield 1; } all() { return [...this.#g()]; } }';
    const { load, api } = realm('babel', source, { es5: true });
    api.replace('src/a.ts:K.#g', function* () {
      yield 2;
    });
    expect([...new (load().K)().all()]).toEqual([2]);
  });

  const removingUnused = () => ({
    visitor: {
      FunctionDeclaration: (path) => void (path.node.id.name === 'unused' && path.remove()),
    },
  });

  test('the id of a function that a plugin has removed is refused with that reason', () => {
    const { code } = require('@babel/core').transformSync(
      'function unused() {} function kept() {}',
      {
        filename: '/project/a.js',
        configFile: false,
        plugins: [
          [require('indirections/babel'), { root: '/project', enabled: true }],
          removingUnused,
        ],
      },
    );
    const { api, evaluate } = realm('babel', '');
    evaluate(code);
    expect(() => api.replace('a.js:unused', () => {})).toThrow(/a compiler has removed it/);
    api.replace('a.js:kept', () => 1);
    expect(evaluate('kept()')).toBe(1);
  });
});
