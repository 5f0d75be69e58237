// What `register` puts off, and the cache that lets it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { Project } from '../../../../../test/support/project.cjs';

const REGISTER = ['--import', 'indirections/register'];
const LIB = 'const inner = () => 1; export const outer = () => inner();';
const USE = `(lib) => { require('indirections').replace('lib.mjs:inner', () => 2); console.log(lib.outer()); }`;
// Jest has a `process` of its own.
const canRequireModules =
  new Project().node(['-p', 'process.features.require_module']).stdout === 'true\n';

test('with a warm cache, a CommonJS program loads no compiler, no runtime and no hooks', () => {
  const project = new Project({
    'lib.js': '/** @type {import("./types").Fn} */ exports.one = () => 1;',
    'a.test.js': `const Module = require('node:module'); let hooks = 0;
      for (const name of ['register', 'registerHooks']) Module[name] &&= () => void hooks++;
      const { one } = require('./lib.js');
      const loaded = Object.keys(require.cache).filter((file) => /node_modules.*js$/.test(file));
      console.log(JSON.stringify([globalThis.__indirections__.waiting.size, one(), hooks, loaded.map((file) => require('path').basename(file))]));`,
  }).link();
  expect(project.node([...REGISTER, 'a.test.js']).stdout).toContain('compiler.cjs');
  expect(JSON.parse(project.node([...REGISTER, 'a.test.js']).stdout)).toEqual([
    1,
    1,
    0,
    ['register.cjs'],
  ]);
});

test.each([
  ['the main file', "import('./lib.mjs')", {}],
  ['the main file, after a comment', "/** @type {any} */ (import /* now */ ('./lib.mjs'))", {}],
  [
    'a package',
    "require('loader')(__dirname + '/lib.mjs')",
    {
      'node_modules/loader/index.js':
        "module.exports = new Function('file', 'return import(file)');",
    },
  ],
  ...(canRequireModules
    ? [
        [
          'what a package’s ES module imports',
          "require('loader').load(__dirname + '/lib.mjs')",
          {
            'node_modules/loader/package.json': { type: 'module', main: 'index.js' },
            'node_modules/loader/index.js': "export * from './load.js';",
            'node_modules/loader/load.js': 'export const load = (file) => import(file);',
          },
        ],
        [
          'a required ES module',
          "Promise.resolve(require('./all.mjs'))",
          { 'all.mjs': "export * from './lib.mjs';" },
        ],
      ]
    : []),
])('an import by %s gets guards, with a cold cache and a warm one', (_, load, files) => {
  const project = new Project({
    ...files,
    'lib.mjs': LIB,
    'a.test.js': `${load}.then(${USE});`,
  }).link();
  for (let run = 0; run < 2; run++)
    expect(project.node([...REGISTER, 'a.test.js']).stdout).toBe('2\n');
});

describe('the cache', () => {
  const project = new Project({
    'lib.mjs': LIB,
    'a.test.js': `import('./lib.mjs').then(${USE});`,
  }).link();
  const folder = project.path('node_modules/.cache/indirections');
  const run = () => project.node([...REGISTER, 'a.test.js']).output;
  const entry = () => `${folder}/${fs.readdirSync(folder).find((name) => !name.includes('.'))}`;
  beforeEach(() => fs.rmSync(folder, { recursive: true, force: true }));

  test('serves processes that start together, one of which is killed', async () => {
    const children = [0, 1, 2, 3].map(() =>
      spawn(process.execPath, [...REGISTER, 'a.test.js'], { cwd: project.root }),
    );
    setTimeout(() => children[0].kill('SIGKILL'), 300);
    const outputs = await Promise.all(children.slice(1).map(({ stdout }) => once(stdout, 'data')));
    expect([...outputs.map(String), run()]).toEqual(Array(4).fill('2\n'));
  });

  test.each([
    ['empty', () => ''],
    ['cut short', (text) => text.slice(0, text.length / 2)],
    ['changed, and still JSON', (text) => text.replaceAll('inner', 'other')],
  ])('mends an entry that is %s', (_, damage) => {
    run();
    const whole = fs.readFileSync(entry(), 'utf8');
    fs.writeFileSync(entry(), damage(whole));
    expect([run(), fs.readFileSync(entry(), 'utf8')]).toEqual(['2\n', whole]);
  });

  test('is done without where it cannot be written', () => {
    project.write({
      'node_modules/.cache/indirections': 'a file, which not even root can write into',
    });
    expect(run()).toBe('2\n');
  });

  test('is not used after an upgrade', () => {
    run();
    const before = fs.readFileSync(entry(), 'utf8');
    const manifest = 'node_modules/indirections/package.json';
    project.write({ [manifest]: { ...JSON.parse(project.read(manifest)), version: '99.0.0' } });
    expect(run()).toBe('2\n');
    expect(fs.readFileSync(entry(), 'utf8')).not.toBe(before);
  });
});
