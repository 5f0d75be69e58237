import { MODULE } from '../../../../../test/support/hosts.cjs';
import { JEST_SET_UPS, Project } from '../../../../../test/support/project.cjs';

const PRICE = {
  'src/price.ts': 'export const rate = (): number => 2;',
  'src/many.ts': `export let count = 0; export const bump = () => ++count; export default () => 'real';`,
};

const LIKE_BABEL_JEST = {
  ...PRICE,
  'hoisted.test.ts': `import { expect, jest as j, test } from '@jest/globals'; import { rate } from './src/price';
    const FIVE = 5;
    j.mock('./src/price', () => ({ rate: () => FIVE }));
    test('hoisted', () => { expect(rate()).toBe(5); expect(new Error().stack).toMatch(/hoisted.test.ts:4:60/); });`,
  'namespace.test.ts': `import * as price from './src/price'; import * as many from './src/many';
    test('spyOn', () => {
      jest.spyOn(price, 'rate').mockReturnValue(5);
      jest.spyOn(many, 'default').mockReturnValue('fake');
      expect([price.rate(), many.default()]).toEqual([5, 'fake']);
      jest.restoreAllMocks();
      expect([price.rate(), many.default()]).toEqual([2, 'real']);
    });
    test('assignment', () => {
      const exports = require('./src/many');
      exports.count = 7;
      expect([many.count, many.bump(), many.count]).toEqual([7, 1, 1]);
    });`,
};

test.each(['swc', 'babel'])('%s hoists mocks and lets a namespace be spied on', (engine) => {
  const { output } = new Project({ ...JEST_SET_UPS[engine](), ...LIKE_BABEL_JEST }).link().jest();
  expect(output).toMatch(/3 passed, 3 total/);
});

test('CommonJS files run as Node runs them', () => {
  const SLOPPY = 'this.receiver = function () { return (function () { return typeof this; })(); };';
  const project = new Project({
    ...JEST_SET_UPS.swc(),
    ...PRICE,
    'src/sloppy.js': SLOPPY,
    'src/lazy.js': `${SLOPPY} this.load = () => import('./price');`,
    'src/native.cjs': `exports.load = () => import('./real.mjs');`,
    'src/real.mjs': 'export const url = import.meta.url;',
    'a.test.js': `test.each(['sloppy', 'lazy'])('%s', (name) => expect(require('./src/' + name).receiver()).toBe('object'));
      test('import() in .js', async () => expect((await require('./src/lazy').load()).rate()).toBe(2));
      test('import() in .cjs', async () => expect((await require('./src/native.cjs').load()).url).toMatch(/real.mjs$/));`,
  });
  const { output } = project.link().jest([], { flags: ['--experimental-vm-modules'] });
  expect(output).toMatch(/4 passed, 4 total/);
});

test('import attributes are kept', () => {
  const project = new Project({
    ...MODULE,
    'data.json': { size: 3 },
    'main.ts': `import data from './data.json' with { type: 'json' }; console.log(data.size as number);`,
  });
  expect(project.link().node(['--import', 'indirections/register', 'main.ts']).stdout).toBe('3\n');
});

test("a tsconfig's base in a package, and verbatimModuleSyntax", () => {
  const project = new Project({
    ...JEST_SET_UPS.swc(),
    'tsconfig.json': { extends: 'base/tsconfig.json' },
    'node_modules/base/tsconfig.json': { compilerOptions: { verbatimModuleSyntax: true } },
    'effect.ts': 'globalThis.ran = true; export const unused = 1;',
    'a.test.ts': `import { unused } from './effect'; test('kept', () => expect(globalThis.ran).toBe(true));`,
  });
  expect(project.link().jest().output).toMatch(/1 passed, 1 total/);
});

test('each file gets its own entry of a list in .swcrc, and the cache follows it', () => {
  const entry = (test, pragma) => ({ test, jsc: { transform: { react: { pragma } } } });
  const source = (name) =>
    `const one = () => 'one', two = () => 'two'; test('pragma', () => expect(<i />).toBe('${name}'));`;
  const project = new Project({
    ...JEST_SET_UPS.swc(),
    '.swcrc': [entry('\\.jsx$', 'one'), entry('\\.tsx$', 'two')],
    'a.test.jsx': source('one'),
    'b.test.tsx': source('two'),
  }).link();
  expect(project.jest().output).toMatch(/2 passed, 2 total/);
  project.write({ '.swcrc': [entry('sx$', 'one')] });
  expect(project.jest().output).toMatch(/1 failed, 1 passed/);
});
