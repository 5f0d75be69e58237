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

test('a run under Vitest keeps its guards in any mode', () => {
  project.write({
    'a.test.js': `import { replace } from 'indirections'; import { expect, test } from 'vitest'; import { rate } from './rate.js';
      test('replaces', () => { replace('rate.js:rate', () => 5); expect(rate()).toBe(5); });`,
  });
  expect(project.vitest(['--mode=production']).output).toMatch(/Tests +1 passed/);
});
