import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { minifySync } from '@swc/core';
import { readFileSync } from 'node:fs';
import { instrument } from 'indirections/swc';
import { compile, realm, WRITERS } from '../../../test/support/engines.cjs';

const SOURCE = `import { fail } from 'dep'; import * as dep from 'dep';
const żółw = '🐢'; export function thrown(a = 1) { throw new Error(żółw); }
export const arrow = ({ a }: { a: any }) => a.b.c;
export const imported = () => 1 + fail();
export function member() { dep.fail(); }
export function global() { return 1 + decodeURI('%'); }
export function method() { return JSON.parse('{'); }
export function made() { return new Array(-1); }

export const fallback = ({ a = thrown() }) => a;
export function early(_: any, a = thrown()) {}
class Base { field = thrown(); }
class Derived extends Base {}
class Chained { field = String(1).concat(2).repeat(-1); }
export const chained = () => new Chained();
export const optional = (o: any) => o?.missing(1).more;
export const lines = () => [1]
  .slice()
  .map(() => thrown());
export const tagged = () => dep.fail\`a\`;
export const field = () => new Derived();
`;

const packages = {
  dep: {
    fail() {
      throw new Error('dep');
    },
  },
};

function framesOf(engine, name, guards) {
  const compiled = compile(engine, SOURCE, 'src/a.ts', { guards });
  const inline = /base64,(.*)$/.exec(compiled.code)?.[1];
  const map = new TraceMap(compiled.map ?? Buffer.from(inline, 'base64').toString());
  try {
    realm(engine, SOURCE, { guards, packages }).load()[name]({});
  } catch (error) {
    return Array.from(error.stack.matchAll(/src\/a\.ts:(\d+):(\d+)/g), ([, line, column]) => {
      const found = originalPositionFor(map, { line: Number(line), column: column - 1 });
      return `${found.line}:${found.column}`;
    });
  }
}

describe.each(WRITERS)('%s', (engine) => {
  test.each([
    'thrown',
    'arrow',
    'imported',
    'member',
    'global',
    'method',
    'made',
    'fallback',
    'early',
    'field',
    'chained',
    'optional',
    'lines',
    'tagged',
  ])('the frames of %s keep their lines and columns', (name) => {
    const plain = framesOf(engine, name, false);
    expect(plain.length).toBeGreaterThan(0);
    expect(framesOf(engine, name, true)).toEqual(plain);
  });
});

test.each(['\n', '\r\n'])(
  "instrument's map points at the user's line and column, with %j",
  (lineEnd) => {
    const source = `\ufeff// é${lineEnd}const 界 = ({ a }) => wanted + a;`;
    const { code, map } = instrument(source, { filename: 'a.js', enabled: true });
    const column = code.split('\n')[1].indexOf('wanted');
    expect(originalPositionFor(new TraceMap(map), { line: 2, column })).toMatchObject({
      line: 2,
      column: 21,
    });
  },
);

test.each(['fails', 'failsAtOnce', 'failsLater', 'Fails'])(
  "a spy on %s leaves no frame, though the runtime's names are mangled",
  async (name) => {
    const source = `export function fails() { throw new Error(); }
    export async function failsAtOnce() { throw new Error(); }
    export async function failsLater() { await null; throw new Error(); }
    export class Fails { constructor() { throw new Error(); } }
    export async function run(target, isNew) { await (isNew ? new target() : target()); }`;
    const { load, evaluate } = realm('swc', source);
    const runtime = `(function (exports) {${readFileSync(require.resolve('indirections'), 'utf8')}\n return exports; })({})`;
    const { spy } = evaluate(
      minifySync(runtime, { compress: false, mangle: true, module: false }).code,
    );
    const { run, [name]: target } = load();
    const frames = () =>
      run(target, name === 'Fails').catch(({ stack }) => stack.split(/^.* run /m)[0]);
    const plain = await frames();
    const seen = spy(target);
    expect([await frames(), seen.calls.length]).toEqual([plain, 1]);
  },
);

test("a spy hands on the function's error though its own frames cannot be found", () => {
  const { api, load, evaluate } = realm(
    'swc',
    'export function fails() { throw new Error("own"); }',
  );
  const { fails } = load();
  api.spy(fails);
  evaluate('Error.captureStackTrace = () => { throw new RangeError("overflow"); }');
  expect(fails).toThrow('own');
});

describe.each(WRITERS)('%s', (engine) => {
  const STORED = `const api = {}; const fail = () => { throw new Error(); };
  const store = (given) => given;
  api.top = () => fail();
  function Old() { this.own = function () { fail(); }; }
  Old.prototype.method = function () { fail(); };
  api.Made = class { constructor() { fail(); } };
  const wrapped = store(() => fail());
  const assigned = Object.assign(() => fail(), {});
  function inner(into) { into.closure = () => fail(); return into.closure; }
  function innerClass(into) { into.Made = class { constructor() { fail(); } }; return into.Made; }
  module.exports = {
    top: api.top, own: new Old().own, method: Old.prototype.method, wrapped, assigned, closure: inner({}),
    Made: () => new api.Made(), InnerMade: () => new (innerClass({}))(),
  };`;

  const nameInStack = (key, guards) => {
    const found = realm(engine, STORED, { guards }).load()[key];
    try {
      found();
    } catch ({ stack }) {
      return /at (?:(.*) \()?/.exec(stack.split('\n')[2])[1];
    }
  };

  test.each([
    ['top', 'api.top'],
    ['own', 'Old.own'],
    ['method', 'Old.method'],
    ['wrapped', undefined],
    ['assigned', undefined],
    ['closure', 'into.closure'],
    ['Made', 'new api.Made'],
    ['InnerMade', 'new into.Made'],
  ])('the frame of %s keeps the name that V8 makes from where it is stored', (key, name) => {
    expect([nameInStack(key, false), nameInStack(key, true)]).toEqual([name, name]);
  });
});
