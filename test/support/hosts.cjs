// How each host runs the shared fixture: the files that it needs, and its command.
const { JEST_SET_UPS } = require('./project.cjs');

const imports = (extension) => `import * as api from 'indirections';
import { checksOf } from './checks.js';
import * as shop from './src/shop${extension}';
`;

const EACH = 'for (const [name, check] of checksOf(api, shop)) test(name, check);\n';

const CONCURRENT = `test.concurrent.each([1, 2, 3])('concurrent %i', async (n) => {
  const rate = api.replace('src/shop.ts:taxRate', () => n);
  await new Promise((resolve) => setTimeout(resolve, 40 - n * 10));
  expect(new shop.Cart(1).total()).toBe(n + 3);
  expect(rate).toHaveBeenCalledTimes(1);
  expect(rate).toHaveLastReturnedWith(n);
});
`;

const CONTEXT_PER_TEST = `let context;
beforeEach(() => { context = api.isolate(); });
afterEach(() => context.restore());
`;

const VITEST_CONFIG = `import indirections from 'indirections/vite';
export default { plugins: [indirections()] };`;

const MODULE = { 'package.json': { type: 'module' } };
const JEST_ESM = { extensionsToTreatAsEsm: ['.ts'] };

function jestHosts(engine) {
  const host = (name, config, more, flags) => ({
    name: `Jest on ${engine}, ${name}`,
    files: {
      ...JEST_SET_UPS[engine](config),
      'shop.test.js': `import { expect, test } from '@jest/globals';\n${imports('')}${EACH}${CONCURRENT}`,
      ...more,
    },
    run: (project, node) => project.jest([], { flags, node }),
    passed: /Tests: +11 passed, 11 total/,
  });
  return [
    host('CommonJS', {}),
    host('jsdom, without globals', { testEnvironment: 'jsdom', injectGlobals: false }),
    host('ES modules', JEST_ESM, MODULE, ['--experimental-vm-modules']),
  ];
}

function nodeHosts(system, manifest) {
  // A CommonJS project gets the checks compiled, by giving them a TypeScript name.
  const checks = (project) => project.write({ 'checks.ts': project.read('checks.js') });
  const source = `${imports('.js').replace('./checks.js', './checks.ts')}${CONTEXT_PER_TEST}${EACH}`;
  const register = ['--import', 'indirections/register'];
  return [
    {
      name: `node:test, ${system}`,
      files: {
        ...manifest,
        'shop.test.ts': `import { afterEach, beforeEach, test } from 'node:test';\n${source}`,
      },
      run: (project, node) =>
        checks(project).node([...register, '--test', '--test-reporter=tap', 'shop.test.ts'], {
          node,
        }),
      passed: /# pass 8\n# fail 0/,
    },
    {
      name: `Mocha, ${system}`,
      files: {
        ...manifest,
        'shop.test.ts': `const test = it;\n${source}`,
        '.mocharc.json': { 'node-option': ['import=indirections/register'] },
      },
      run: (project, node) =>
        checks(project).node(['node_modules/mocha/bin/mocha.js', 'shop.test.ts'], { node }),
      passed: /8 passing/,
    },
  ];
}

const HOSTS = [
  ...jestHosts('swc'),
  ...jestHosts('babel'),
  {
    name: 'Vitest',
    files: {
      ...MODULE,
      'vitest.config.js': VITEST_CONFIG,
      'shop.test.js': `import { expect, test } from 'vitest';\n${imports('')}${EACH}${CONCURRENT}`,
    },
    run: (project, node) => project.vitest([], { node }),
    passed: /Tests +11 passed \(11\)/,
  },
  ...nodeHosts('ES modules', MODULE),
  ...nodeHosts('CommonJS', { 'package.json': { type: 'commonjs' } }),
];

/** Together they make one project. */
const API_TESTS = ['packages/runtime/test/api', 'packages/logs/test/api'];

module.exports = { API_TESTS, HOSTS, MODULE, VITEST_CONFIG };
