import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

// Imports between packages run one way: each may use only those listed for it.
const MAY_IMPORT = {
  runtime: ['runtime'],
  core: ['runtime'],
  'babel-plugin': ['runtime', 'core'],
  'swc-plugin': ['runtime', 'core'],
  'ts-plugin': ['runtime', 'core'],
  hosts: ['runtime', 'core', 'swc-plugin', 'ts-plugin', 'project'],
  project: ['runtime', 'core', 'swc-plugin'],
  logs: ['runtime'],
  replay: ['runtime'],
  remote: ['runtime', 'logs', 'core', 'swc-plugin', 'hosts'],
  cli: ['runtime', 'core', 'swc-plugin', 'babel-plugin', 'project', 'hosts'],
};

// Within the runtime, a folder may use only those before it, for types too.
const RUNTIME_ORDER = [
  'protocol',
  'support',
  'contexts',
  'calls',
  'externals',
  'targets',
  'mocks',
  'doubles',
  'api',
  'tests',
  'start',
];

const refusing = (files, patterns) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

// The runtime has no dependencies, and runs in browsers.
const NO_PACKAGES = { regex: '^(?!\\.|@indirections/runtime$)', allowTypeImports: true };

const importRules = [
  ...Object.entries(MAY_IMPORT).map(([name, allowed]) =>
    refusing(`packages/${name}/src/**/*.ts`, [
      { regex: `^@indirections/(?!${allowed.join('|')})` },
      ...(name === 'runtime' ? [NO_PACKAGES] : []),
    ]),
  ),
  ...RUNTIME_ORDER.map((folder, at) =>
    refusing(`packages/runtime/src/${folder}/*.ts`, [
      { regex: `^@indirections/|^\\.\\./(?!(?:${RUNTIME_ORDER.slice(0, at).join('|')})/)` },
      NO_PACKAGES,
    ]),
  ),
];

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['packages/*/src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/prefer-promise-reject-errors': ['error', { allowThrowingUnknown: true }],
    },
  },
  importRules,
  {
    files: ['**/{test,examples}/**/*.ts'],
    extends: [ts.configs.recommended],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-require-imports': 'off',
    },
  },
  {
    files: ['**/{test,examples}/**', 'bench/in-jest/**'],
    languageOptions: { globals: globals.jest },
  },
  {
    // Code under test, written to have unused names, shadowed globals and idle expressions.
    files: [
      'packages/runtime/test/api/src/**',
      'packages/hosts/test/fixtures/coverage/**',
      'test/package/types/**',
    ],
    rules: Object.fromEntries(
      [
        'no-unused-vars',
        'no-shadow-restricted-names',
        '@typescript-eslint/no-unused-vars',
        '@typescript-eslint/no-unused-expressions',
      ].map((rule) => [rule, 'off']),
    ),
  },
);
