// The engine's errors quote the source. Each way to take a value apart meets each way to get it,
// and the messages are compared with those of the same compiler without guards.
import { realm, WRITERS } from '../../../test/support/engines.cjs';

const VALUES = [
  'f()',
  'o.m()',
  'o.g().v',
  'o.g().m()',
  'o.h()()',
  'o.g()[k()]',
  'o[k()]',
  "o.g()['v']",
  'o.list()[0]',
  'f() || o.m()',
  'o.v ?? f()',
  'o ? f() : o.m()',
  '(f() || o).v',
  '(0, o.m)()',
  'o?.m()',
  'o.g()?.v',
  'f`a`',
  'new K().v',
  'new K().get()',
  '[o, 1].at(0).m()',
  "'a'.concat('b').no",
  'imported()',
  'whole.imported()',
  'api.m()',
  // These fail to call.
  'o.no()',
  'o.g().no()',
  'o.v()',
  'absent()',
  'api.no()',
  'new o.no()',
];

const USES = [
  'E',
  'const { a } = E',
  'const {} = E',
  'const { [k()]: a } = E',
  'const { ...a } = E',
  'const { a: { b } } = E',
  'const { a = 1 } = E',
  'let a; ({ a } = E)',
  'const [a] = E',
  'let a; [a] = E',
  'for (const a of E);',
  'for await (const a of E);',
  '[...E]',
  '[1, ...E, 2]',
  'f(...E)',
  'f(...E, 1)',
  'o.m(1, ...E)',
  'o?.m(...E)',
  'new K(...E)',
  'new Map(E)',
  'Array.from(E)',
  'const { x: { a } = E } = {}',
  'const { x: [a] = E } = {}',
  '[...(function* () { yield* E; })()]',
  'new (class { field = [...E]; })()',
];

const OTHERS = [
  'const { a } = await f()',
  'const [a] = await f()',
  'for (const a of (await o).m());',
  'new K().own()',
  'await (async function* () { yield* f() ?? o.m(); })().next()',
  ...[
    '{ a }',
    '{}',
    '{ a = 1 }',
    '{ a: { b } }',
    '{ ...a }',
    '[a]',
    '{ a } = {}',
    '[a] = []',
  ].flatMap((pattern) => [
    `const g = (${pattern}) => {}; g(o.v)`,
    `function g(x, ${pattern}) {} g(1, o.v)`,
  ]),
];

const STATEMENTS = [
  ...USES.flatMap((use) => VALUES.map((value) => use.replace('E', value))),
  ...OTHERS,
];

const FILES = {
  'src/a.js': `import { imported, absent, api, o } from './b'; import * as whole from './b';
    const f = () => o.v, k = () => 'v';
    class K { v = o.v; #own = o; get() { return o.v; } own() { const { a } = this.#own.m(); } }
    export const slips = [${STATEMENTS.map((each) => `async () => { ${each} }`).join(',\n')}];
    export { o };`,
  'src/b.js': `export const o = { m: () => o.v, g: () => o, h: () => o.m, list: () => [o.v] }, api = o;
    export const imported = () => o.v; export let absent;`,
};

async function messagesOf(engine, setting) {
  const { slips, o } = realm(engine, FILES, setting).load();
  const messages = [];
  for (const value of [undefined, null, 5, {}]) {
    o.v = value;
    for (const [index, slip] of slips.entries()) {
      const message = await slip().then(String, (error) => `${error.name}: ${error.message}`);
      messages.push(`${STATEMENTS[index]} with ${JSON.stringify(value)} gives ${message}`);
    }
  }
  return messages;
}

test.each(WRITERS)('%s: each message is as without guards', async (engine) => {
  const [plain, guarded] = [await messagesOf(engine, { guards: false }), await messagesOf(engine)];
  expect(plain.filter((line) => line.includes('TypeError')).length).toBeGreaterThan(2000);
  const differing = plain.flatMap((line, at) => (line === guarded[at] ? [] : [line, guarded[at]]));
  expect(differing).toEqual([]);
});

test.each(WRITERS)('%s: a value that can be taken apart sees no more of it', (engine) => {
  const source = `const log = [];
    const watched = (target) => new Proxy(target, new Proxy({}, { get: (_, trap) => (...args) =>
      (log.push(trap + ' ' + String(args[1])), Reflect[trap](...args)) }));
    const iterable = () => watched({ *[Symbol.iterator]() { try { yield 1; yield 2; } finally { log.push('closed'); } } });
    const [a] = iterable(), { b } = watched({ b: 3 });
    for (const each of iterable()) break;
    exports.result = [a, b, [...iterable(), ...watched([4]), ...String(56)], Math.max(...iterable()), log];`;
  const run = (guards) => realm(engine, source, { guards, file: 'src/a.js' }).load().result;
  expect(run(true)).toEqual(run(false));
});

test.each(WRITERS)("%s: the error's stack starts at the user's function", (engine) => {
  const source = `const none = () => {};
    export function pattern() { const { a } = none(); }
    export function loop() { for (const a of none()); }
    export function inParameters(a = [...none()]) {}`;
  for (const [name, slip] of Object.entries({ ...realm(engine, source).load() })) {
    let stack;
    try {
      slip();
    } catch (error) {
      ({ stack } = error);
    }
    expect(stack.split('\n')[1]).toContain(name);
  }
});
