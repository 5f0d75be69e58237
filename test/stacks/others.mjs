// Projects that use Mocha, node:test or Bun, as their users have them before `init`.
import { OUTSIDE_ON_BUN } from './outside.mjs';

const PATHS = {
  'tsconfig.json': { compilerOptions: { baseUrl: '.', paths: { '~/*': ['src/*'] } } },
};
const withTsx = { packages: ['tsx@4', 'mocha@11'], shop: '~/shop' };
const MODULE = { type: 'module' };

const SUBTESTS = `import { replace } from 'indirections'; import assert from 'node:assert';
  import { before, beforeEach, describe, it, test } from 'node:test'; import { Cart } from '~/shop';
  const total = () => new Cart(100).total();
  const rate = (n) => replace('src/shop.ts:taxRate', () => n);
  test('a test with subtests', { concurrency: true }, async (t) => {
    rate(1);
    await Promise.all([2, 3].map((n) => t.test('concurrent', async () => {
      assert.equal(total(), 202); rate(n);
      await new Promise((resolve) => setTimeout(resolve, 40 - n * 10));
      assert.equal(total(), 102 + 100 * n);
    })));
    assert.equal(total(), 202);
  });
  describe('hooks of concurrent tests', { concurrency: true }, () => {
    beforeEach((t) => void rate(Number(t.name)));
    for (const n of [4, 5]) it(String(n), async () => { await new Promise(setImmediate); assert.equal(total(), 102 + 100 * n); });
  });
  describe('before', () => {
    before(() => { assert.equal(total(), 152); rate(6); });
    for (const n of [1, 2]) it('lasts', () => assert.equal(total(), 702));
  });`;

const mochaFile = (
  n,
) => `import { replace } from 'indirections'; import assert from 'node:assert'; import { Cart } from '~/shop';
  describe('what a file sets ends with it', () => {
    before(() => { assert.equal(new Cart(100).total(), 152); replace('src/shop.ts:taxRate', () => ${n}); });
    it('lasts', () => assert.equal(new Cart(100).total(), ${102 + 100 * n}));
  });`;

const nodeTest = (name, script, more) => ({
  name: `node:test ${name}`,
  runner: 'node',
  ...withTsx,
  script: `${script} --test --test-reporter=spec src/*.test.ts`,
  files: PATHS,
  later: { 'src/subtests.test.ts': SUBTESTS },
  ...more,
});

const mocha = (name, files, more) => ({
  name: `Mocha ${name}`,
  runner: 'mocha',
  ...withTsx,
  script: 'mocha "src/*.test.ts"',
  files: { ...PATHS, ...files },
  later: { 'src/a.test.ts': mochaFile(1), 'src/b.test.ts': mochaFile(2) },
  ...more,
});

/** What Bun loads in its own way, or through a plugin of the project's. */
const BUN_LOADING = {
  'bunfig.toml': '# mine\n[test]\ncoverage = false\npreload = ["./version-plugin.js"]\n',
  'version-plugin.js': `import { plugin } from 'bun';
    plugin({ name: 'version', setup: (build) => build.onLoad({ filter: /version\\.ts$/ }, () => ({ contents: 'export default "1.2"', loader: 'ts' })) });`,
  'src/version.ts': 'export default "unset";',
  'src/a-legacy.cjs': 'exports.twice = (n) => n * 2;',
  'src/old.js': 'module.exports = function thrice(n) { return n * 3; };',
  'src/worker.js': 'export const work = () => 1;',
  'src/loading.test.ts': `import { expect, test } from 'bun:test'; import version from './version'; import { twice } from './a-legacy.cjs';
    import text from './worker.js' with { type: 'text' }; import data from 'data:application/json,[1]' with { type: 'json' };
    test('loads as without us', async () => {
      const late = await import(import.meta.resolve('./worker.js'), { with: { type: 'text' } });
      expect(data).toEqual([1]);
      expect([version, twice(1), require('./old')(1), text, late.default]).toEqual(['1.2', 2, 3, 'export const work = () => 1;', text]);
    });`,
};

export const OTHER_STACKS = [
  {
    name: 'AVA',
    isRecipe: true,
    runner: 'ava',
    packages: ['ava@6'],
    node: 24,
    passed: /10 tests passed/,
  },
  {
    name: 'Jasmine',
    isRecipe: true,
    runner: 'jasmine',
    packages: ['jasmine@5'],
    passed: /2 specs, 0 failures/,
  },
  {
    name: 'bun test, on Bun 1.4',
    runner: 'bun',
    packages: ['bun@1.4'],
    script: 'bun test',
    files: BUN_LOADING,
    later: OUTSIDE_ON_BUN,
  },
  mocha('beside tsx, in CommonJS', { '.mocharc.yml': '# loads TypeScript\nrequire:\n  - tsx\n' }),
  mocha(
    'beside tsx, with ES modules, on Node 24',
    { '.mocharc.cjs': "module.exports = { import: 'tsx' };" },
    { manifest: MODULE, node: 24 },
  ),
  nodeTest('beside tsx, with ES modules', 'node --import tsx', { manifest: MODULE }),
  nodeTest('beside tsx, in CommonJS, on Node 22', 'node --import tsx', {
    node: 22,
    isRepeat: true,
  }),
  nodeTest("through tsx's own command, on Node 24", 'tsx', { manifest: MODULE, node: 24 }),
  nodeTest('beside tsx, in CommonJS, on Node 26', 'node --import tsx', { node: 26 }),
  mocha(
    'beside tsx, with ES modules, on Node 26',
    { '.mocharc.cjs': "module.exports = { import: 'tsx' };" },
    { manifest: MODULE, node: 26, isRepeat: true },
  ),
  {
    name: 'node:test on Node 26, which strips the types',
    runner: 'node',
    node: 26,
    packages: [],
    manifest: MODULE,
    shop: './shop.ts',
    isErasable: true,
    script: 'node --test --test-reporter=spec src/*.test.ts',
  },
  {
    name: 'bun test',
    runner: 'bun',
    packages: ['bun@1'],
    script: 'bun test',
    files: BUN_LOADING,
    later: {
      ...OUTSIDE_ON_BUN,
      'src/fake.test.ts': `import { expect, test } from 'bun:test'; import { fake } from 'indirections';
        const shared = fake({ users: { name: () => 'given' } });
        for (const n of [1, 2]) test('a fake that tests share', () => {
          expect(shared.users.name(n)).toBe('given');
          expect(shared.users.name).toHaveBeenCalledTimes(1);
          shared.users.name.mockReturnValue('set');
          expect(fake({ n })).not.toEqual(fake({ n }));
        });`,
      'src/matchers.test.ts': `import { expect, test } from 'bun:test'; import { replace } from 'indirections'; import { Cart } from './shop';
        for (const n of [1, 2]) test.concurrent('call matchers, side by side', async () => {
          const round = replace(Cart.prototype, '#round', () => n);
          await Bun.sleep(30 - n * 10);
          expect(new Cart(2).total()).toBe(n + 2);
          expect(round).toHaveBeenCalledTimes(1);
          expect(round).toHaveBeenCalledWith(3);
          expect(round).toHaveReturnedWith(n);
          round.mockClear().calledWith(expect.any(Number)).mockReturnValue(9);
          expect(round).not.toHaveBeenCalled();
          expect(new Cart(2).total()).toBe(11);
          expect(round).toHaveBeenCalledTimes(1);
        });`,
    },
  },
];
