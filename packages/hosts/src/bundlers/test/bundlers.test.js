import { Project } from '../../../../../test/support/project.cjs';

const FILES = {
  'tsconfig.json': {
    compilerOptions: {
      strict: true,
      target: 'es2022',
      module: 'esnext',
      moduleResolution: 'bundler',
      allowJs: true,
      sourceMap: true,
      rootDir: 'src',
      outDir: 'x',
      types: [],
    },
    include: ['src'],
  },
  'src/cart.ts': `'use strict';
export { label, failPlainly } from './label.js';
const taxRate = (): number => 0.5;
export const total = (net: number): number => net * (1 + taxRate()) + Math.min(0, 1);
export function fail(): never {
  throw new Error('here');
}`,
  'src/label.js': `export const label = () => 'plain';

export function failPlainly() { throw new Error('here'); }`,
  'use.cjs': `const { Behavior, isolate, replace, setDefault } = require('indirections');
    const built = require('./test/main.js');
    const placeOf = (fn) => { try { fn(); } catch ({ stack }) { return /\\w+\\.[jt]s:\\d+/.exec(stack.slice(stack.indexOf('    at ')))[0]; } };
    console.log(JSON.stringify([
      isolate(() => (setDefault('src/cart.ts:taxRate', Behavior.DefaultValue), built.total(100))),
      isolate(() => (replace(Math, 'min', () => 1), built.total(100))),
      isolate(() => (replace('src/label.js:label', () => 'set'), built.label())),
      built.label(), placeOf(built.fail), placeOf(built.failPlainly),
    ]));`,
};

describe.each(['webpack', 'ts-loader', 'rspack', 'rollup', 'esbuild'])('%s', (bundler) => {
  const project = new Project(FILES)
    .copy('packages/hosts/src/bundlers/test/build.cjs', 'build.cjs')
    .link();
  function build(NODE_ENV, use, out, ...mode) {
    const { stderr } = project.mustRun(
      process.execPath,
      ['build.cjs', bundler, use, out, ...mode],
      {
        env: { NODE_ENV },
      },
    );
    expect(stderr.match(/^indirections: /gm) ?? []).toHaveLength(out === 'test' ? 1 : 0);
    return ['main.js', 'main.js.map'].map((file) => project.read(`${out}/${file}`));
  }

  test('a test build has guards, routes and a map, and its cache carries none of that into another build', () => {
    const plain = build('production', 'without', 'plain');
    build('test', 'with', 'test');
    const { stdout } = project.mustRun(process.execPath, ['--enable-source-maps', 'use.cjs']);
    const label = bundler === 'esbuild' ? 'compiled' : 'plain';
    expect(JSON.parse(stdout)).toEqual([100, 151, 'set', label, 'cart.ts:6', 'label.js:3']);
    expect(build('production', 'without', 'without')).toEqual(plain);
    build('test', 'with', 'test');
    expect(build('production', 'with', 'with')).toEqual(plain);
    expect(['test', 'with'].map((folder) => project.cli('check', folder).status)).toEqual([1, 0]);
  });

  if (bundler.endsWith('pack'))
    test('its own mode outranks NODE_ENV', () => {
      expect(build('test', 'with', 'with', 'production')).toEqual(
        build('test', 'without', 'without', 'production'),
      );
    });
});

test('webpack still follows `require` under other names, and builds a module that has no file', () => {
  const project = new Project({
    'dep.js': 'exports.value = 1;',
    'made.mjs': `import { createRequire } from 'module';
      const load = createRequire(import.meta.url);
      export default load('./dep.js').value;`,
    'main.js': `const made = require('./made.mjs').default, generated = require('./generated.js').value();
      (function (load) { console.log(made, load('./dep.js').value, generated); }).call(this, require);`,
    'build.cjs': `const Virtual = require('webpack-virtual-modules');
      const plugins = [new Virtual({ 'generated.js': 'exports.value = () => 1;' }), require('indirections/webpack')()];
      const parser = { javascript: { createRequire: true } };
      require('webpack')({ mode: 'none', target: 'node', entry: './main.js', module: { parser }, plugins }, (error, stats) => {
        if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
      });`,
  }).link();
  project.mustRun(process.execPath, ['build.cjs'], { env: { NODE_ENV: 'test' } });
  expect(project.cli('check', 'dist').status).toBe(1);
  expect(project.node(['dist/main.js']).output).toBe('1 1 1\n');
});
