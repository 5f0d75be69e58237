import { Project } from '../../../../../test/support/project.cjs';

const config = (plugins) => `import indirections from 'indirections/vitest';
  export default { plugins: [${plugins}], test: { globals: true, coverage: { include: ['lib/**'], reporter: 'text' } } };`;

const project = new Project({
  'vitest.config.mjs': config('indirections()'),
  'vitest.plain.mjs': config(''),
  'lib/inner.js': `function secret() {\n  return String('real');\n}\nfunction unused() {\n  return 2;\n}\nexports.tell = () => secret();`,
  'lib/outer.js': "const { tell } = require('./inner');\nexports.go = () => tell();",
  'idle.test.js': "test('runs', () => expect(require('./lib/outer').go()).toBe('real'));",
  'broken.cjs': 'module.exports = { a: ;',
  'mocks.test.js': `import fs from 'node:fs';
    test('mocks', () => {
      const { readFileSync } = fs;
      vi.spyOn(fs, 'readFileSync').mockImplementation((file, how) => (/lib.inner/.test(file) ? readFileSync(file, how) : '{"port":1}'));
      const parse = vi.spyOn(JSON, 'parse');
      require('./lib/inner');
      const { length } = parse.mock.calls;
      vi.restoreAllMocks();
      expect(length).toBe(0);
    });
    test('a syntax error', () => expect(() => require('./broken.cjs')).toThrow("Unexpected token ';'"));`,
  'lib/blocks.js': `function sign(n) {\n  if (n > 0) {\n    return 1\n  }\n  if (n < 0) {\n    return -1\n  }\n  return 0\n}\nfunction idle() {\n  return [1].map(function (n) { return n })\n}\nfunction last() {\n  return 3\n}\nexports.run = () => sign(-1) + last()\nexports.idle = idle`,
  'idle-blocks.test.js': "test('runs', () => expect(require('./lib/blocks').run()).toBe(2));",
  'both.test.js': `import { replace } from 'indirections'; import outer from './lib/outer'; import './lib/inner';
    test('replaces', () => { replace('lib/inner.js:secret', () => 'fake'); expect(outer.go()).toBe('fake'); });`,
}).link();

test.each(['forks', 'threads'])('in the pool %s, a required file has guards', (pool) => {
  expect(project.vitest(['--pool', pool, 'both']).output).toMatch(/Tests +1 passed/);
});

test("a test's mocks do not reach the hook, and Node reports a syntax error itself", () => {
  expect(project.vitest(['mocks']).output).toMatch(/Tests +2 passed/);
});

test.each([
  ['the platform', "vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin')"],
  ['the global process', "vi.stubGlobal('process', { env: {} })"],
  ['Buffer', "vi.stubGlobal('Buffer', {})"],
  [
    'the native file system, as by mock-fs',
    `const native = process.binding('fs'), { internalModuleStat } = native;
    vi.spyOn(native, 'internalModuleStat').mockImplementation((...args) => /node_modules/.test(args.at(-1)) ? -2 : internalModuleStat(...args))`,
  ],
])('the compiler loads while a test has mocked %s', (name, mock) => {
  const source = `import { replace } from 'indirections';
    test('replaces', () => {
      ${mock};
      const { tell } = require('./lib/inner');
      vi.restoreAllMocks(), vi.unstubAllGlobals();
      replace('lib/inner.js:secret', () => 'fake');
      expect(tell()).toBe('fake');
    });`;
  const files = { 'vitest.config.mjs': config('indirections()'), 'a.test.js': source };
  // A new project has an empty cache.
  const fresh = new Project({ ...files, 'lib/inner.js': project.read('lib/inner.js') }).link();
  expect(fresh.vitest().output).toMatch(/Tests +1 passed/);
});

test("V8's coverage of a required file is as without us", () => {
  const [plain, ours] = ['vitest.plain.mjs', 'vitest.config.mjs'].map((file) =>
    project.vitest(['--config', file, '--coverage', 'idle']).output.match(/\w+\.js +\|.*/g),
  );
  expect(plain.join()).toMatch(/inner\.js.*\| 5/);
  expect(ours).toEqual(plain);
});
