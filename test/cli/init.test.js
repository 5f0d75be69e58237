import { Project } from '../support/project.cjs';

const using = (runner, more) => ({
  'package.json': { devDependencies: { [runner]: '*' }, ...more },
});

test.each([
  ['package.json', using('jest'), /"jest": \{\n {4}"preset": "indirections"\n {2}\}/],
  [
    'jest.config.json',
    { 'jest.config.json': '\ufeff{\r\n\t// mine\r\n\t"bail": 1\r\n}' },
    /^\ufeff\{\r\n\t\/\/ mine\r\n\t"bail": 1,\r\n\t"preset": "indirections"\r\n\}$/,
  ],
  [
    'jest.config.js',
    { 'jest.config.js': '// ż\nmodule.exports = {\n  bail: 1,\n};' },
    /= \{\n {2}preset: 'indirections',\n {2}bail: 1,\n\};/,
  ],
  [
    'jest.config.ts',
    { 'jest.config.ts': 'const config: Config = {};\nexport default config;' },
    /= \{preset: 'indirections'\};/,
  ],
  ['vitest.config.mjs', using('vitest'), /plugins: \[indirections\(\)\]/],
  [
    'vite.config.ts',
    {
      ...using('vitest'),
      'vite.config.ts':
        '/// <reference types="vitest" />\nexport default defineConfig({ plugins: [react()] });',
    },
    /\/>\nimport indirections from 'indirections\/vite';\n.*\[indirections\(\), react\(\)\]/,
  ],
  [
    '.mocharc.json',
    { '.mocharc.json': { 'node-option': 'expose-gc' } },
    /"expose-gc",\s+"import=indirections\/register"/,
  ],
  [
    'package.json',
    { 'package.json': { scripts: { test: 'tsc && node --test test/' } } },
    /"tsc && node --import indirections\/register --test test\/"/,
  ],
])('sets up %s, once (%#)', (file, files, expected) => {
  const project = new Project(files);
  expect(project.cli('init')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`: set up in ${file}`),
  });
  const changed = project.read(file);
  expect(changed).toMatch(expected);
  expect(project.cli('init').stdout).toContain('already set up');
  expect(project.read(file)).toBe(changed);
});

test.each([
  ['jest.config.js', "module.exports = { preset: 'ts-jest' };", {}, "'indirections/jest'"],
  ['jest.config.js', 'module.exports = { ...base };', {}, "'indirections/jest-setup'"],
  ['jest.config.js', 'module.exports = async () => ({});', {}, "'indirections/jest-setup'"],
  [
    'jest.config.js',
    'module.exports = {};',
    { 'babel.config.js': 'module.exports = {};' },
    "plugins: ['indirections/babel']",
  ],
  ['vitest.config.ts', 'export default defineConfig(() => ({}));', {}, "from 'indirections/vite'"],
  ['.mocharc.yml', 'spec: test', {}, 'import=indirections/register'],
])('leaves %s alone and prints the lines: %s', (file, content, more, line) => {
  const project = new Project({ [file]: content, ...more });
  expect(project.cli('init').stdout).toContain(line);
  expect(project.read(file)).toBe(content);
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
  project.cli('init');
  expect(project[runner](runner === 'vitest' ? ['--globals'] : []).output).toMatch(
    /Tests:? +1 passed/,
  );
});
