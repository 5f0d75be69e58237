// Packages that ship their tests, installed into throwaway projects.
import { cpSync } from 'node:fs';
import { JEST_SET_UPS, Project } from './project.cjs';

const ZOD = 'zod@4.6.7';
const QS = 'qs@6.17.2';

/** Installs `packages` first, so that they win over the checkout's, then copies one's sources out. */
function unpack(packages, name, folders) {
  const project = new Project().install(...packages).link();
  for (const folder of folders) {
    cpSync(project.path(`node_modules/${name}/${folder}`), project.path(folder), {
      recursive: true,
    });
  }
  return project;
}

// What zod's tests take from Vitest, in Jest's terms. Type assertions do nothing at run time.
const VITEST_SHIM = `const anything = new Proxy(function () {}, { get: (_, key) => (key === 'then' ? undefined : anything), apply: () => anything });
const jestGlobals = require('@jest/globals');
module.exports = { ...jestGlobals, expect: Object.assign((value) => jestGlobals.expect(value), jestGlobals.expect),
  vi: jestGlobals.jest, expectTypeOf: anything, assertType: anything, assert: require('node:assert') };`;

const ZOD_ALIASES = {
  '^zod$': '<rootDir>/src/index.ts',
  '^zod/(.*)$': ['<rootDir>/src/$1/index.ts', '<rootDir>/src/$1.ts'],
  '^(\\.{1,2}/.*)\\.js$': '$1',
  '^vitest$': '<rootDir>/vitest-shim.cjs',
};

const ZOD_VITEST = `import { fileURLToPath } from 'node:url';
import indirections from 'indirections/vite';
const src = fileURLToPath(new URL('src', import.meta.url));
export default {
  plugins: [indirections()],
  resolve: { alias: [{ find: /^zod$/, replacement: src + '/index.ts' }, { find: /^zod\\/(.*?)(\\.js)?$/, replacement: src + '/$1' }] },
  test: { include: ['src/**/*.test.ts'], setupFiles: ['./probe.mjs'], testTimeout: 120000 },
};`;

const ZOD_TEST_TOOLS = [
  '@web-std/file',
  'recheck',
  '@seriousme/openapi-schema-validator',
  'esbuild',
];

export function zodProject(...morePackages) {
  const project = unpack([ZOD, ...ZOD_TEST_TOOLS, ...morePackages], 'zod', ['src']);
  const jest = (engine, more) => ({
    ...JEST_SET_UPS[engine]()['jest.config.json'],
    roots: ['<rootDir>/src'],
    testMatch: ['**/*.test.ts'],
    moduleNameMapper: ZOD_ALIASES,
    transformIgnorePatterns: ['/node_modules/(?!@seriousme/)'],
    testTimeout: 120_000,
    ...more,
  });
  return project.write({
    'vitest-shim.cjs': VITEST_SHIM,
    'vitest.config.mjs': ZOD_VITEST,
    'babel.config.json': JEST_SET_UPS.babel()['babel.config.json'],
    'jest.swc.json': jest('swc'),
    'jest.babel.json': jest('babel'),
    // With nothing of ours, for the benchmarks.
    'jest.plain-swc.json': jest('swc', {
      preset: undefined,
      transform: { '\\.[cm]?[jt]s$': '@swc/jest' },
    }),
    'jest.plain-babel.json': jest('babel', {
      setupFilesAfterEnv: [],
      transform: {
        '\\.[cm]?[jt]s$': [
          'babel-jest',
          { ...JEST_SET_UPS.babel()['babel.config.json'], plugins: [], configFile: false },
        ],
      },
    }),
  });
}

const QS_TEST_TOOLS = [
  'tape',
  'es-value-fixtures',
  'for-each',
  'has-bigints',
  'has-override-mistake',
  'has-property-descriptors',
  'has-proto',
  'has-symbols',
  'iconv-lite@0.5',
  'mock-property',
  'object-inspect',
  'qs-iconv',
  'safer-buffer',
];

export const zodSources = (...tools) => unpack([ZOD, ...tools], 'zod', ['src']);

export const qsProject = (...tools) =>
  unpack([QS, ...QS_TEST_TOOLS, ...tools], 'qs', ['lib', 'test', 'package.json']);
