import { builtinModules } from 'node:module';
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
  'outside',
  'targets',
  'mocks',
  'doubles',
  'api',
  'tests',
  'start',
];

const FOR_NODE =
  "Import it from '@indirections/runtime/for-node', where no spy of a test sees the call.";

// Of these we use classes and objects whose identity matters, or nothing that a test would mock.
const SHARED_MODULES =
  'async_hooks|buffer|diagnostics_channel|events|http|inspector|module|net|stream|util|worker_threads|zlib';

const NODE_THROUGH_ONE_MODULE = [
  {
    regex: `^(?:node:(?!(?:${SHARED_MODULES})$)|(?:${builtinModules.join('|')})$)`,
    allowTypeImports: true,
    message: FOR_NODE,
  },
  { regex: '^node:module$', importNamePattern: '^createRequire$', message: FOR_NODE },
];

// As in `require('fs')` and `process.getBuiltinModule('node:path')`.
const NAMES_NODE_MODULE =
  ':matches(CallExpression[callee.name=/^(require|load(Later|Builtin)?|nodeModule)$/], CallExpression[callee.property.name="getBuiltinModule"], CallExpression[callee.type="CallExpression"], ImportExpression) > Literal[value=/^(node:)?(fs|path|crypto|os|child_process|url|vm)(\\u002f|$)/]';

const SWC_THROUGH_ONE_MODULE = {
  regex: '^@swc/core$',
  allowTypeImports: true,
  message: 'Loading it in a worker thread can crash the process. Use swc-plugin/src/swc.ts.',
};

const refusing = (files, patterns) => ({
  files: [files],
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [...patterns, ...NODE_THROUGH_ONE_MODULE, SWC_THROUGH_ONE_MODULE] },
    ],
  },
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
  {
    files: ['packages/*/src/**/*.ts'],
    rules: {
      'no-restricted-syntax': ['error', { selector: NAMES_NODE_MODULE, message: FOR_NODE }],
    },
  },
  {
    files: ['packages/runtime/src/{for-node,support/node-at-load}.ts'],
    rules: { 'no-restricted-imports': 'off', 'no-restricted-syntax': 'off' },
  },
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
      'test/clients/types/**',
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
