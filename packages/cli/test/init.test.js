import { readdirSync } from 'node:fs';
import { Project } from '../../../test/support/project.cjs';

const using = (runner, more) => ({
  'package.json': { devDependencies: { [runner]: '*' }, ...more },
});
const script = (test, more) => ({ 'package.json': { scripts: { test }, ...more } });
const REQUIRE = "const { withIndirections } = require('indirections/jest-config');";
const IMPORT = "import indirections from 'indirections/vitest';";
const layered = (compiler, more) => ['indirections/jest', { compiler, ...more }];

/** No runner is installed here, so `init` writes and checks nothing. */
function afterInit(files, file) {
  const project = new Project(files);
  expect(project.cli('init')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`: set up in ${file}`),
  });
  expect(project.cli('init', '--dry-run').stdout).toBe('Nothing to change.\n');
  return project.read(file);
}

describe('text is only added', () => {
  test.each([
    [
      'jest.config.json',
      '\ufeff{\r\n\t// mine\r\n\t"bail": 1\r\n}',
      '\ufeff{\r\n\t// mine\r\n\t"bail": 1,\r\n\t"preset": "indirections"\r\n}',
    ],
    [
      'jest.config.js',
      '// ż\nmodule.exports = {\n  bail: 1,\n};',
      "// ż\nmodule.exports = {\n  preset: 'indirections',\n  bail: 1,\n};",
    ],
    [
      'jest.config.ts',
      'const config: Config = {};\nexport default config;',
      "const config: Config = { preset: 'indirections' };\nexport default config;",
    ],
    [
      'jest.config.js',
      "'use strict';\r\n/** @type {Config} */\r\nmodule.exports = { preset: 'ts-jest' }; // mine\r\n",
      `'use strict';\r\n${REQUIRE}\r\n/** @type {Config} */\r\nmodule.exports = withIndirections({ preset: 'ts-jest' }); // mine\r\n`,
    ],
    [
      'jest.config.cjs',
      "// A licence.\n\nmodule.exports = async () => ({ rootDir: 'src' });",
      `// A licence.\n\n${REQUIRE}\n\nmodule.exports = withIndirections(async () => ({ rootDir: 'src' }), { root: '..' });`,
    ],
    [
      'jest.config.mjs',
      'import base from "./base.js"\nexport default { ...base }',
      'import base from "./base.js"\nimport { withIndirections } from "indirections/jest-config"\nexport default withIndirections({ ...base })',
    ],
    [
      'jest.config.js',
      'const config = {};\nmodule.exports = config;\nconfig.bail = 1;',
      `${REQUIRE}\n\nconst config = {};\nmodule.exports = config;\nconfig.bail = 1;\nmodule.exports = withIndirections(module.exports);\n`,
    ],
    [
      'vitest.config.ts',
      '/// <reference types="vitest" />\nexport default defineConfig({ plugins: [react(\'a\')] });',
      `/// <reference types="vitest" />\n${IMPORT}\n\nexport default defineConfig({ plugins: [indirections(), react('a')] });`,
    ],
    [
      'vitest.config.js',
      'const plugins = all();\nexport default defineConfig(({ mode }) => (mode ? { plugins } : {}));',
      `${IMPORT}\n\nconst plugins = all();\nexport default defineConfig(({ mode }) => (mode ? { plugins: [indirections(), plugins] } : { plugins: [indirections()] }));`,
    ],
    [
      'vitest.config.js',
      "import base from './base';\nexport default { ...base };",
      `import base from './base';\n${IMPORT}\nimport { mergeConfig } from 'vitest/config';\nexport default mergeConfig({ ...base }, { plugins: [indirections()] });`,
    ],
    [
      '.mocharc.yml',
      '# mine\nspec: test',
      '# mine\nspec: test\nrequire:\n  - indirections/mocha\n',
    ],
    ['.mocharc.yml', 'require: tsx # mine\n', 'require: [indirections/mocha, "tsx"] # mine\n'],
    ['.mocharc.yaml', 'require:\n    - tsx\n', 'require:\n    - indirections/mocha\n    - tsx\n'],
    [
      '.mocharc.cjs',
      "module.exports = { require: 'tsx' };",
      "module.exports = { require: ['indirections/mocha', 'tsx'] };",
    ],
  ])('to %s: %j', (file, before, after) => {
    expect(afterInit({ [file]: before }, file)).toBe(after);
  });

  test.each([
    ['', '[test]\npreload = ["indirections/bun"]\n'],
    [
      'preload = ["a"]\n[test] # mine\npreload = "b"\n',
      'preload = ["a"]\n[test] # mine\npreload = ["indirections/bun", "b"]\n',
    ],
  ])('to bunfig.toml: %j', (before, after) => {
    expect(afterInit({ ...script('bun test'), 'bunfig.toml': before }, 'bunfig.toml')).toBe(after);
  });
});

test.each([
  [using('jest'), { jest: { preset: 'indirections' } }],
  [
    { ...using('jest'), '.babelrc': '{}' },
    {
      jest: {
        transform: { '\\.[jt]sx?$': layered('babel-jest') },
        setupFilesAfterEnv: ['indirections/jest-setup'],
      },
    },
  ],
  [
    script('jest', {
      jest: { rootDir: 'src', transform: { '\\.ts$': ['ts-jest', { a: 1 }], '\\.css$': 'stub' } },
    }),
    {
      jest: {
        transform: {
          '\\.ts$': layered(['ts-jest', { a: 1 }], { root: '..' }),
          '\\.css$': 'stub',
          '\\.[cm]?js$': layered(false, { root: '..' }),
        },
      },
    },
  ],
  [script('mocha'), { mocha: { require: ['indirections/mocha'] } }],
  [
    script('tsc && c8 node --test test/'),
    { scripts: { test: 'tsc && c8 node --import indirections/node-test --test test/' } },
  ],
  [
    script('node --import=indirections/register --test'),
    { scripts: { test: 'node --import=indirections/node-test --test' } },
  ],
])('package.json (%#)', (files, expected) => {
  expect(JSON.parse(afterInit(files, 'package.json'))).toMatchObject(expected);
});

test("a script's config is found, and no other is made", () => {
  const files = {
    ...script('cross-env A=1 jest -c "my config/unit.json"'),
    'my config/unit.json': { transform: { '\\.ts$': 'x' } },
  };
  expect(JSON.parse(afterInit(files, 'my config/unit.json')).transform['\\.ts$']).toEqual(
    layered('x', { root: '..' }),
  );
});

test('run in one package of a workspace, ids still start at the workspace', () => {
  const project = new Project({
    'package.json': { workspaces: ['apps/*'] },
    'apps/web/package.json': { scripts: { a: 'vitest', b: 'mocha' } },
  });
  project.cli('init', '--root', 'apps/web');
  expect(project.read('apps/web/vitest.config.mjs')).toContain("indirections({ root: '../..' })");
  expect(JSON.parse(project.read('apps/web/indirections.config.json'))).toEqual({ root: '../..' });
});

test('--dry-run prints the diff and writes nothing', () => {
  const project = new Project({ '.mocharc.yml': 'spec: test\n' });
  expect(project.cli('init', '--dry-run').stdout).toBe(
    '--- a/.mocharc.yml\n+++ b/.mocharc.yml\n@@ -1,1 +1,3 @@\n spec: test\n+require:\n+  - indirections/mocha\n',
  );
  expect(project.read('.mocharc.yml')).toBe('spec: test\n');
});

test.each([
  ['jest.config.js', 'exports.bail = 1;', /no `export default`[^]*withIndirections\(yourConfig\)/],
  ['jest.config.js', 'module.exports = {', /syntax error/],
  ['jest.config.json', Buffer.from('\ufeff{}', 'utf16le'), /not in UTF-8/],
  ['jest.config.json', '{ "preset": "missing" }', /preset 'missing' was not found/],
])('where %s cannot be changed, the others are (%#)', (file, content, message) => {
  const project = new Project({ [file]: content, '.mocharc.yml': 'spec: test\n' });
  expect(project.cli('init')).toMatchObject({ status: 1, stdout: expect.stringMatching(message) });
  expect([project.read(file), project.read('.mocharc.yml')]).toEqual([
    String(content),
    'spec: test\nrequire:\n  - indirections/mocha\n',
  ]);
});

test('says when there is no runner', () => {
  expect(new Project().cli('init')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('No test runner was found'),
  });
});

test.each(['jest', 'vitest'])('after init, %s replaces a function', (runner) => {
  const project = new Project({
    ...using(runner),
    'a.ts': 'const inner = (): number => 1; export const outer = () => inner();',
    'a.test.ts': `import { replace } from 'indirections'; import { outer } from './a';
      test('works', () => { replace('a.ts:inner', () => 2); expect(outer()).toBe(2); });`,
  }).link();
  expect(project.cli('init').stdout).toContain('guards and contexts work.');
  expect(project[runner](runner === 'vitest' ? ['--globals'] : []).output).toMatch(
    /Tests:? +1 passed/,
  );
});

test('where a replacement would do nothing, init says so, and leaves no other file', () => {
  const project = new Project({
    ...using('jest'),
    'indirections.config.json': { enabled: false },
  }).link();
  const files = readdirSync(project.root);
  expect(project.cli('init')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/guards do not work[^]*1 with a fault/),
  });
  expect(readdirSync(project.root)).toEqual(files);
});
