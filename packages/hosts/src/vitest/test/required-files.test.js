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
  'both.test.js': `import { replace } from 'indirections'; import outer from './lib/outer'; import './lib/inner';
    test('replaces', () => { replace('lib/inner.js:secret', () => 'fake'); expect(outer.go()).toBe('fake'); });`,
}).link();

test.each(['forks', 'threads'])('in the pool %s, a required file has guards', (pool) => {
  expect(project.vitest(['--pool', pool, 'both']).output).toMatch(/Tests +1 passed/);
});

test("a test's mocks do not reach the hook, and Node reports a syntax error itself", () => {
  expect(project.vitest(['mocks']).output).toMatch(/Tests +2 passed/);
});

test("V8's coverage of a required file is as without us", () => {
  const [plain, ours] = ['vitest.plain.mjs', 'vitest.config.mjs'].map((file) =>
    project.vitest(['--config', file, '--coverage', 'idle']).output.match(/\w+\.js +\|.*/g),
  );
  expect(plain.join()).toMatch(/inner\.js.*\| 5/);
  expect(ours).toEqual(plain);
});
