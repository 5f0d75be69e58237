import { MODULE } from '../../../test/support/hosts.cjs';
import { Project } from '../../../test/support/project.cjs';

const viteConfig = (more = '') => `import indirections from 'indirections/vite';
  export default { ${more} plugins: [indirections()], build: { lib: { entry: 'rate.js', formats: ['es'], fileName: 'rate' } } };`;

const project = new Project({
  ...MODULE,
  'rate.js': 'export function rate() { return 2; }',
  'vite.config.js': viteConfig(),
  'release.config.js': viteConfig("mode: 'production',"),
  'swc.js': `import { transformSync } from 'indirections/swc';
    for (const filename of ['a.js', 'b.js']) console.log(transformSync('function rate() {}', { filename, envName: process.argv[2] }).code);`,
  'babel.js': `import babel from '@babel/core';
    const plugins = ['indirections/babel'];
    for (const filename of ['a.js', 'b.js']) console.log(babel.transformSync('function rate() {}', { filename, plugins }).code);`,
}).link();

const VITE = 'node_modules/vite/bin/vite.js build';

test.each([
  ['NODE_ENV=test', VITE, true, 0],
  ['NODE_ENV=test', `${VITE} --mode production`, false, 0],
  ['NODE_ENV=test', `${VITE} --config release.config.js`, false, 0],
  ['NODE_ENV=test VITEST=true', `${VITE} --mode production`, false, 0],
  ['NODE_ENV=test', 'swc.js', true, 0],
  ['NODE_ENV=test', 'swc.js production', false, 0],
  ['NODE_ENV=test SWC_ENV=production', 'swc.js', false, 0],
  ['NODE_ENV=production', 'swc.js test', true, 1],
  ['NODE_ENV=test BABEL_ENV=production', 'babel.js', false, 0],
  ['BABEL_ENV=test', 'babel.js', true, 0],
  ['NODE_ENV=production BABEL_ENV=test', 'babel.js', true, 1],
])('%s %s: guards %s, warnings %i', (variables, command, hasGuards, warnings) => {
  const env = Object.fromEntries(variables.split(' ').map((each) => each.split('=')));
  const { stdout, stderr } = project.mustRun(process.execPath, command.split(' '), { env });
  const built = command.startsWith(VITE) ? project.read('dist/rate.js') : stdout;
  expect(built).toMatch(/\brate\b/);
  expect(built.includes('indirections')).toBe(hasGuards);
  expect(stderr.split('Do not release').length - 1).toBe(warnings);
});

test('a build with guards says so in one line, and any other build says nothing', () => {
  const linesOf = (NODE_ENV) =>
    project
      .mustRun(process.execPath, VITE.split(' '), { env: { NODE_ENV } })
      .output.match(/^indirections: .*/gm);
  expect(linesOf('test')).toEqual([expect.stringContaining('this build gets guards')]);
  expect(linesOf('production')).toBeNull();
});

test('one plugin object serves a test build and a release build at the same moment', () => {
  project.write({
    'both.js': `import indirections from 'indirections/vite'; import { build } from 'vite';
      const plugins = Object.freeze([Object.freeze(indirections())]);
      const run = (mode) => build({ configFile: false, mode, plugins, build: { outDir: mode, lib: { entry: 'rate.js', formats: ['es'], fileName: 'rate' } } });
      await Promise.all([run('production'), run('e2e')]);`,
  });
  project.mustRun(process.execPath, ['both.js'], { env: { NODE_ENV: 'test' } });
  expect(['production', 'e2e'].map((folder) => project.cli('check', folder).status)).toEqual([
    0, 1,
  ]);
});

test.each([
  ['shared between environments', '{ plugins: [plugin], builder: { sharedPlugins: true } }'],
  ["among Rollup's options", '{ build: { rollupOptions: { plugins: [plugin] } } }'],
  ['given by another plugin', "{ plugins: [{ name: 'other', applyToEnvironment: () => plugin }] }"],
])('a plugin that is %s adds guards and routes, but not in the production mode', (_, config) => {
  project.write({
    'draw.js': 'export const draw = () => Math.random();',
    'placed.js': `import { replace } from 'indirections'; import indirections from 'indirections/vite'; import { createBuilder, mergeConfig } from 'vite';
      const plugin = indirections(), build = { outDir: 'placed', lib: { entry: 'draw.js', formats: ['es'], fileName: 'draw' } };
      await (await createBuilder(mergeConfig({ configFile: false, logLevel: 'error', mode: process.argv[2], build }, ${config}))).buildApp();
      const { draw } = await import('./placed/draw.js');
      replace(Math.random, () => 7); const routed = draw();
      replace('draw.js:draw', () => 8); console.log(routed, draw());`,
  });
  expect(project.node(['placed.js'], { env: { NODE_ENV: 'test' } }).stdout).toBe('7 8\n');
  project.node(['placed.js', 'production'], { env: { NODE_ENV: 'test' } });
  expect(project.cli('check', 'placed').status).toBe(0);
});

test('a Rollup plugin that was made for a test adds no guards once the build is for production', () => {
  project.write({
    'late.js': `import indirections from 'indirections/rollup'; import { rollup } from 'rollup';
      const plugins = [indirections()]; process.env.NODE_ENV = 'production';
      const overlap = { async load() { process.env.NODE_ENV = 'test'; await rollup({ input: 'rate.js', plugins }); } };
      await (await rollup({ input: 'rate.js', plugins: [...plugins, overlap] })).write({ dir: 'late' });`,
  });
  project.mustRun(process.execPath, ['late.js'], { env: { NODE_ENV: 'test' } });
  expect(project.cli('check', 'late').status).toBe(0);
});

test('what init writes gives no guards to a build or a dev server that a test starts', () => {
  const own = new Project({
    'package.json': { type: 'module', scripts: { test: 'vitest run' } },
    'indirections.config.json': { enabled: true },
    'rate.js': project.read('rate.js'),
    'vite.config.js':
      "export default { build: { lib: { entry: 'rate.js', formats: ['es'], fileName: 'rate' } } };",
    'a.test.js': `import { execSync } from 'node:child_process'; import { replace } from 'indirections';
      import { build, createServer } from 'vite'; import { expect, test } from 'vitest'; import { rate } from './rate.js';
      test('builds', async () => {
        execSync('node ${VITE}');
        await build({ build: { outDir: 'dist/again' } });
        const server = await createServer({ server: { middlewareMode: true, ws: false } });
        const { code } = await server.transformRequest('/rate.js').finally(() => server.close());
        replace('rate.js:rate', () => 5);
        expect([rate(), code.includes('indirections')]).toEqual([5, false]);
      }, 60000);`,
  }).link();
  expect(own.cli('init').status).toBe(0);
  expect(own.vitest().output).toMatch(/Tests +1 passed/);
  expect(own.cli('check', 'dist').stdout).toBe('No guards in 2 files.\n');
});

test('a run under Vitest keeps its guards in any mode', () => {
  project.write({
    'a.test.js': `import { replace } from 'indirections'; import { expect, test } from 'vitest'; import { rate } from './rate.js';
      test('replaces', () => { replace('rate.js:rate', () => 5); expect(rate()).toBe(5); });`,
  });
  expect(project.vitest(['--mode=production']).output).toMatch(/Tests +1 passed/);
});

test("a project's own copy of the plugin keeps its options beside the one that it inherits", () => {
  const own = new Project({
    ...MODULE,
    'node_modules/dep/index.js': 'const inner = () => 1; export const outer = () => inner();',
    'node_modules/dep/package.json': { type: 'module' },
    'vitest.config.js': `import indirections from 'indirections/vitest';
      const project = { extends: true, plugins: [indirections({ include: ['node_modules/dep'] })], test: { name: 'a' } };
      export default { plugins: [indirections()], test: { projects: [project] } };`,
    'a.test.js': `import { replace } from 'indirections'; import { expect, test } from 'vitest'; import { outer } from 'dep';
      test('replaces', () => { replace('node_modules/dep/index.js:inner', () => 5); expect(outer()).toBe(5); });`,
  }).link();
  expect(own.vitest().output).toMatch(/Tests +1 passed/);
});
