import { Project } from '../../../../../test/support/project.cjs';

const LIB =
  'function inner() { return 1; }\nfunction outer() { return inner(); }\nconst boom = () => { throw new Error(); };\n';
const CHECK = (file) => `replace('${file}:inner', () => 2);
  try { boom(); } catch (error) { console.log(outer(), /lib\\.\\w+:\\d+:\\d+/.exec(error.stack)[0]); }`;
const IMPORT = (file, from = `./${file}`) =>
  `import { replace } from 'indirections'; import { outer, boom } from '${from}'; ${CHECK(file)}`;
const REQUIRE = (file) =>
  `const { replace } = require('indirections'); const { outer, boom } = require('./${file}'); ${CHECK(file)}`;
const [ESM, CJS] = [`${LIB}export { outer, boom };`, `${LIB}module.exports = { outer, boom };`];

test.each([
  ['main.mjs', IMPORT('lib.mjs'), 'lib.mjs', ESM],
  ['main.mjs', IMPORT('lib.cjs'), 'lib.cjs', CJS],
  ['main.cjs', REQUIRE('lib.cjs'), 'lib.cjs', CJS],
  ['main.cjs', REQUIRE('lib.ts'), 'lib.ts', ESM],
  ['main.mjs', IMPORT('lib.ts'), 'lib.ts', ESM],
  ['main.mts', IMPORT('lib.mts', './lib.mjs'), 'lib.mts', ESM],
  ['main.ts', IMPORT('lib.ts', './lib'), 'lib.ts', ESM],
])('%s loads with guards and a mapped stack (%#)', (main, source, lib, content) => {
  const project = new Project({ [main]: source, [lib]: content }).link();
  expect(project.node(['--import', 'indirections/register', main]).output).toBe(`2 ${lib}:3:28\n`);
});

test('a file in test/ is a test file, and keeps the real built-ins', () => {
  const project = new Project({
    'now.js': 'exports.now = () => Date.now();',
    'test/clock.js': `require('indirections').replace(Date, 'now', () => 5); console.log(require('../now').now(), Date.now() > 5);`,
  }).link();
  expect(project.node(['--import', 'indirections/register', 'test/clock.js']).output).toBe(
    '5 true\n',
  );
});

test('everywhere reaches a named import of a Node module in a test file', () => {
  const source = `import { replace } from 'indirections'; import { hostname } from 'node:os';
    const { restore } = replace(hostname, () => 'fake', { everywhere: true });
    const during = hostname(); restore(); console.log(during, hostname() === 'fake');`;
  expect(new Project({ 'a.test.mjs': source }).link().node(['a.test.mjs']).output).toBe(
    'fake false\n',
  );
});

test('promises are tracked only while a flow is open', () => {
  // Inside a promise's continuation, the id is 0 unless async hooks are on.
  const source = `import { executionAsyncId } from 'node:async_hooks'; import { isolate, replace } from 'indirections';
    const isTracked = () => Promise.resolve().then(() => executionAsyncId() > 0);
    const context = isolate(); replace(Date, 'now', () => 1);
    const before = await isTracked();
    await isolate(async () => await null);
    await new Promise(setImmediate);
    console.log(before, await isTracked());`;
  expect(new Project({ 'a.test.mjs': source }).link().node(['a.test.mjs']).output).toBe(
    'false false\n',
  );
});

test.each([
  ["a .cts file's only export", { 'a.cts': 'export const value: number = 2;' }, './a.cts'],
  [
    'a TypeScript URL with a query',
    { 'a.mts': "export { value } from './b.mjs?again';", 'b.mts': 'export const value = 2;' },
    './a.mts?fresh=1',
  ],
])('%s', (_, files, url) => {
  const main = `console.log((await import('${url}')).value);`;
  const project = new Project({ ...files, 'main.mjs': main }).link();
  expect(project.node(['--import', 'indirections/register', 'main.mjs']).output).toBe('2\n');
});

test("a file's own source map is kept", () => {
  const project = new Project({
    'built.mjs': `export function fail() { throw new Error(); }\n//# ${'source'}MappingURL=built.map`,
    'built.map': { version: 3, sources: ['written.ts'], names: [], mappings: 'AASA' },
    'main.mjs': "import { fail } from './built.mjs'; fail();",
  }).link();
  expect(project.node(['--import', 'indirections/register', 'main.mjs']).output).toMatch(
    /written\.ts:10/,
  );
});

test('what a required ES module imports gets guards', () => {
  const project = new Project({
    'lib.mjs': ESM,
    'spec.mjs': `${IMPORT('lib.mjs')}
      import { readFileSync } from 'node:fs'; console.log(readFileSync(new URL('lib.mjs', import.meta.url)).length);`,
    'main.cjs': "require('./spec.mjs');",
  }).link();
  expect(project.node(['--import', 'indirections/register', 'main.cjs']).stdout).toBe(
    `2 lib.mjs:3:28\n${ESM.length}\n`,
  );
});

test.each([
  ['a flag', ['--import', 'indirections/register'], {}],
  ['NODE_OPTIONS', [], { NODE_OPTIONS: '--import=indirections/register' }],
])("with %s, a child and a worker in another folder keep the project's ids", (_, flags, env) => {
  const project = new Project(
    {
      'lib.cjs': CJS,
      'child.cjs': REQUIRE('lib.cjs'),
      'main.cjs': `process.chdir('/'); const child = __dirname + '/child.cjs';
        require('child_process').fork(child).on('exit', () => new (require('worker_threads').Worker)(child));`,
    },
    'with a space',
  ).link();
  expect(project.node([...flags, 'main.cjs'], { env }).output).toBe('2 lib.cjs:3:28\n'.repeat(2));
});

test('workers that alone have our entry compile one after another, and report a syntax error', () => {
  const project = new Project({
    'lib.ts': ESM,
    'lib.mjs': ESM,
    'a.cjs': REQUIRE('lib.ts'),
    'b.mjs': IMPORT('lib.mjs'),
    'c.mjs': 'export const = 1;',
    'main.mjs': `import { once } from 'node:events'; import { Worker } from 'node:worker_threads';
      for (const file of ['./a.cjs', './b.mjs', './c.mjs'])
        await once(new Worker(file, { execArgv: ['--import', 'indirections/register'] }), 'exit').catch((error) => console.log(error.name));`,
  }).link();
  expect(project.node(['main.mjs'])).toMatchObject({
    status: 0,
    output: '2 lib.ts:3:28\n2 lib.mjs:3:28\nSyntaxError\n',
  });
});
