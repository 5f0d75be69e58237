// Guards that are written into another compiler's output, where its source map is poor or it has changed much.
import { decode, encode } from '@jridgewell/sourcemap-codec';
import { LAST_WRITERS, realm } from '../../../test/support/engines.cjs';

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

describe('under Babel', () => {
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
