import { ENGINES } from '../../../test/support/engines.cjs';
import { MODULE, VITEST_CONFIG } from '../../../test/support/hosts.cjs';
import { JEST_SET_UPS, Project } from '../../../test/support/project.cjs';

const PRICE = { 'src/price.js': 'export const rate = () => 2;\nexport const fee = () => 1;' };
const HEAD = `import { Behavior, replace, setDefault } from 'indirections'; import { fee, rate } from './src/price.js';
  import assert from 'node:assert';\n`;
const vitestWith = (test) => ({
  'vitest.config.js': VITEST_CONFIG.replace('] };', `], test: ${JSON.stringify(test)} };`),
});

const SET_UP = `${HEAD}globalThis.sample = () => 10;`;
const CHECKS = `${HEAD}
  let refusal;
  it('leaves a timer', () => void setTimeout(() => { try { replace(rate, () => 9); } catch (error) { refusal = error.message; } }, 20));
  describe('later', () => {
    (globalThis.before ?? beforeAll)(() => void replace(fee, () => 3));
    it('refuses it', async () => {
      await new Promise((resolve) => setTimeout(resolve, 60));
      assert.match(refusal, /the test 'leaves a timer'/);
      assert.deepEqual([rate(), fee()], [2, 3]);
    });
    it('spares the set-up file', () => {
      setDefault('**', Behavior.DefaultValue);
      assert.deepEqual([sample(), rate()], [10, undefined]);
      setDefault('setup.js', Behavior.DefaultValue);
      assert.equal(sample(), undefined);
    });
  });`;

// Inside a promise's continuation, the id is 0 unless async hooks are on.
const UNTRACKED = `import { executionAsyncId } from 'node:async_hooks'; import assert from 'node:assert'; import { rate } from './src/price.js';
  it('pays nothing', async () => assert.deepEqual([await Promise.resolve().then(() => executionAsyncId()), rate()], [0, 2]));`;

const SET_UP_FIRST = { setupFilesAfterEnv: ['./setup.js', 'indirections/jest-setup'] };
const NODE_GLOBALS = `import * as all from 'node:test'; Object.assign(globalThis, { it: all.it, describe: all.describe, before: all.before });`;
const mocha = (project, ...args) =>
  project.node(['node_modules/mocha/bin/mocha.js', '-r', 'indirections/mocha', ...args]);

const HOSTS = [
  ['Jest on SWC', JEST_SET_UPS.swc(SET_UP_FIRST), (project) => project.jest(), /3 passed, 3 total/],
  [
    'Jest on Babel',
    JEST_SET_UPS.babel(SET_UP_FIRST),
    (project) => project.jest(),
    /3 passed, 3 total/,
  ],
  [
    'Vitest',
    { ...MODULE, ...vitestWith({ globals: true, setupFiles: ['./setup.js'] }) },
    (project) => project.vitest(),
    /Tests +3 passed \(3\)/,
  ],
  ['Mocha', MODULE, (project) => mocha(project, '-r', './setup.js', 'a.test.js'), /3 passing/],
  [
    'node:test',
    { ...MODULE, 'globals.js': NODE_GLOBALS },
    (project) =>
      project.node(
        '--import indirections/node-test --import ./globals.js --import=./setup.js --test-reporter=tap a.test.js'.split(
          ' ',
        ),
      ),
    /# pass 3\n# fail 0/,
  ],
];

test.each(HOSTS)(
  '%s refuses a late timer, and `**` spares its set-up file',
  (_, files, run, passed) => {
    const project = new Project({ ...files, ...PRICE, 'setup.js': SET_UP, 'a.test.js': CHECKS });
    expect(run(project.link()).output).toMatch(passed);
  },
);

test('a file that never imports the API runs without async context', () => {
  const project = new Project({
    ...MODULE,
    ...PRICE,
    ...vitestWith({ globals: true }),
    'a.test.js': UNTRACKED,
  }).link();
  expect(mocha(project, 'a.test.js').output).toMatch(/1 passing/);
  expect(project.vitest().output).toMatch(/Tests +1 passed/);
});

describe.each(ENGINES)('Jest on %s', (engine) => {
  test("an earlier set-up file's hooks are inside the test, and so is a late import of the API", () => {
    const project = new Project({
      ...JEST_SET_UPS[engine]({
        ...SET_UP_FIRST,
        preset: undefined,
        ...(engine === 'swc' && { transform: { '\\.js$': 'indirections/jest' } }),
      }),
      ...PRICE,
      'setup.js': `let first = true;
        beforeEach(() => { if (first) require('indirections').replace('src/price.js:rate', () => 5); first = false; });`,
      'a.test.js': `import { rate } from './src/price';
        test('set', () => expect(rate()).toBe(5));
        test('undone', () => expect(rate()).toBe(2));
        for (const value of [7, 8]) test.concurrent('generator ' + value, function* () {
          const { replace } = require('indirections');
          yield Promise.resolve();
          replace(rate, () => value);
          yield new Promise((resolve) => setTimeout(resolve, 5));
          globalThis.seen = [...(globalThis.seen ?? []), rate()];
        });
        describe('afterwards', () => test('both ran', () => expect([...seen, rate()]).toEqual([7, 8, 2])));`,
      'b.test.js': `import { rate } from './src/price';
        test('set', () => expect(rate()).toBe(5));
        test('undone', () => expect(rate()).toBe(2));`,
    });
    expect(project.link().jest().output).toMatch(/7 passed, 7 total/);
  });

  test('old loads of a module are let go, with and without a rule', () => {
    const body = (start) => `test('reloads', async () => {
      ${start}
      const used = () => (gc(), process.memoryUsage().heapUsed);
      const before = used();
      for (let count = 0; count < 200; count++) { jest.resetModules(); require('./src/big').size(); }
      expect(used() - before).toBeLessThan(40e6);
    });`;
    const project = new Project({
      ...JEST_SET_UPS[engine](),
      'src/big.js': 'const big = Array(125000).fill(0.5); exports.size = () => big.length;',
      'a.test.js': body(''),
      'b.test.js': body(`const { replace, replaceValue } = require('indirections');
        replace('src/big.js:size', () => 0); replaceValue('src/big.js:big', []);`),
    });
    const { output } = project.link().jest(['-i'], { flags: ['--expose-gc'] });
    expect(output).toMatch(/2 passed, 2 total/);
  });
});

describe('Vitest', () => {
  const VITEST = `${HEAD}import { expect, test } from 'vitest';\n`;

  test.each(['--no-isolate', '--pool=vmThreads'])('each file has its contexts under %s', (flag) => {
    const file = `${VITEST}test('set', () => void replace(rate, () => 5)); test('undone', () => expect(rate()).toBe(2));`;
    const project = new Project({
      ...MODULE,
      ...PRICE,
      ...vitestWith({}),
      'a.test.js': file,
      'b.test.js': file,
    });
    expect(project.link().vitest([flag, '--maxWorkers=1']).output).toMatch(/Tests +4 passed \(4\)/);
  });

  test('what a fixture sets lasts as long as the fixture', () => {
    const file = `${VITEST}import { shelf, withStock, stock } from './src/fixtures.js';
      test('nothing is left of another file', () => expect(fee()).toBe(1));
      const withRate = test.extend({ dear: [async ({}, use) => use(replace(rate, () => 5)), { auto: true }], shelf });
      withRate('auto', ({ shelf }) => expect([rate(), shelf]).toEqual([5, 'auto']));
      withRate.concurrent('auto, concurrent', () => expect(rate()).toBe(5));
      test('ends with its test', () => expect(rate()).toBe(2));
      const withFee = test.extend({ zero: [0, { scope: 'file' }] }).extend('free', { scope: 'file' }, ({ zero }) => replace(fee, () => zero));
      withFee('file', ({ free }) => expect(fee()).toBe(0));
      withFee('lasts', ({ free }) => expect(free).toHaveBeenCalledTimes(1));
      withStock('worker', ({ empty }) => expect([stock(), fee()]).toEqual([0, 0]));`;
    const project = new Project({
      ...MODULE,
      ...PRICE,
      ...vitestWith({}),
      'src/fixtures.js': `import { replace } from 'indirections'; import { test } from 'vitest';
        export const shelf = async ({ task }, provide) => provide(task.name);
        export const stock = () => 9;
        export const withStock = test.extend({ empty: [async ({}, use) => use(replace(stock, () => 0)), { scope: 'worker' }] });`,
      'a.test.js': file,
      'b.test.js': file,
    });
    expect(project.link().vitest(['--no-isolate', '--maxWorkers=1']).output).toMatch(
      /Tests +14 passed \(14\)/,
    );
  });

  test('queries, import.meta.env, and a cache that follows the options', () => {
    const project = new Project({
      ...MODULE,
      ...PRICE,
      ...vitestWith({ experimental: { fsModuleCache: true, fsModuleCachePath: '.cache' } }),
      'src/mode.js': 'export const isDev = () => import.meta.env.DEV;',
      'a.test.js': `import { expect, test } from 'vitest'; import { replace, replaceValue } from 'indirections'; import { isDev } from './src/mode.js';
        test('query', async () => {
          replace('src/price.js:rate', () => 5);
          expect((await import('./src/price.js?fresh=1')).rate()).toBe(5);
          expect((await import('./src/price.js?raw')).default).toBe(${JSON.stringify(PRICE['src/price.js'])});
        });
        test('env', () => { replaceValue(import.meta.env, 'DEV', false); expect(isDev()).toBe(false); });
        test('undone', () => expect(isDev()).toBe(true));`,
    }).link();
    expect(project.vitest().output).toMatch(/Tests +3 passed/);
    project.write({ 'indirections.config.json': { exclude: ['src/price.js:rate'] } });
    expect(project.vitest().output).toMatch(/excluded by 'src\/price\.js:rate'/);
  });
});

test('a Jest file that first loads the API in a test or a hook has contexts from then on', () => {
  const head = `const { read } = require('./src/a'); const set = (id = 'src/a.js:read') => require('indirections').replace(id, () => 2);\n`;
  const after = `test('is undone', () => { expect(read()).toBe(1); set(); }); test('again', () => expect(read()).toBe(1));`;
  const project = new Project({
    ...JEST_SET_UPS.swc(),
    'src/a.js': 'exports.read = () => 1;',
    'a.test.js': `${head} afterEach(() => expect(read()).toBe(expect.getState().currentTestName === 'again' ? 1 : 2));
      test('sets', () => { set(); expect(read()).toBe(2); }); ${after}`,
    'b.test.js': `${head} test('misspells', () => void set('src/b.js:read')); ${after}`,
    'c.test.js': `${head} test.skip('skipped', () => {});
      describe('block', () => { beforeAll(() => void set()); test.each([1, 2])('keeps it', () => expect(read()).toBe(2)); });`,
  }).link();
  const { numPassedTests, testResults } = JSON.parse(project.jest(['--json']).stdout);
  const failures = testResults
    .flatMap((file) => file.assertionResults)
    .filter(({ status }) => status === 'failed');
  expect(failures).toMatchObject([
    { title: 'misspells', failureMessages: [expect.stringContaining('matched nothing')] },
  ]);
  expect(numPassedTests).toBe(7);
});
