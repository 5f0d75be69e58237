// What `init` claims, and what it leaves alone.
import { firstTestIn } from '../../../test/support/first-test.cjs';
import { Project } from '../../../test/support/project.cjs';

const installed = (manifest, files) => new Project({ 'package.json': manifest, ...files }).link();

test.each([
  ['node deploy.js --test', /No test runner was found/],
  ['echo node --test', /No test runner was found/],
  ['jest --clearCache', /No test runner was found/],
  ['rm -rf reports/mocha', /No test runner was found/],
  ['tsx --test', /left alone\. tsx is not installed/],
  ['ts-mocha', /left alone\. Mocha is not installed/],
  ['ng test', /Angular, the script test: init cannot set it up/],
  ['c8 ava', /AVA, the script test: .*\n.*indirections\/register.*other-runners\.md/],
  ['tape test/*.js | tap-spec', /tape, the script test/],
])('the script `%s` changes no file', (test, message) => {
  const devDependencies = test === 'ng test' ? { vitest: '*' } : {};
  const project = installed({ scripts: { test }, devDependencies });
  const before = project.read('package.json');
  expect(project.cli('init')).toMatchObject({ status: 1, output: expect.stringMatching(message) });
  expect(project.read('package.json')).toBe(before);
  expect(() => project.read('vitest.config.mjs')).toThrow('ENOENT');
});

test.each(['--test-reporter spec', '--unhandled-rejections strict'])(
  "the value in `%s` is not taken for Node's main file",
  (flag) => {
    const project = new Project({ 'package.json': { scripts: { test: `node ${flag} --test` } } });
    expect(project.cli('init', '--dry-run').stdout).toContain(
      `node --import indirections/node-test ${flag}`,
    );
  },
);

test.each([
  ['test/*.unit.js', 'test/old.unit.js'],
  ['test/test-*.js', 'test/test-old.js'],
])("the first test has a name that the runner's pattern %s takes in", (pattern, model) => {
  const project = installed(
    { scripts: { test: `mocha "${pattern}"` } },
    {
      'src/a.js': 'exports.rate = function rate() { return 2; };',
      [model]: "it('old', () => {});",
    },
  );
  project.write(firstTestIn(project.cli('init').stdout));
  expect(project.mustRun('npm', ['test']).output).toMatch(/2 passing/);
});

test('a config that no script reads is not said to work', () => {
  const project = installed({ scripts: { test: 'node run-tests.js' } }, { 'jest.config.json': {} });
  const { stdout } = project.cli('init');
  expect(stdout).toContain('jest.config.json: no script was seen to read it.');
  expect(stdout).not.toMatch(/\bwork(?:s|ing)?\b/);
});

test("without Vitest's module runner, init says why there are no guards", () => {
  const config =
    'export default { test: { experimental: { viteModuleRunner: false, nodeLoader: false } } };';
  const project = installed(
    { type: 'module', scripts: { test: 'vitest run' } },
    { 'vitest.config.js': config },
  );
  expect(project.cli('init')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/guards do not work.*\n.*viteModuleRunner: false/),
  });
});

describe.each(['commonjs', 'module'])('the first test, in a project of the type %s', (type) => {
  const exporting = type === 'module' ? 'export { total };' : 'module.exports = { total };';
  const source = `function rate() { return 2; }\nconst total = (net) => net * rate();\n${exporting}`;
  const files = {
    '.gitignore': 'node_modules\nlib\n',
    'lib/price.js': source,
    'src/app.js':
      'function port() { return 0; }\nfunction listen() { throw new Error(port()); }\nlisten();',
    'src/imports-app.js': `${type === 'module' ? "import './app.js';" : "require('./app');"}\n${source}`,
    'src/price.js': source,
  };

  test.each([
    [type === 'module' ? 'NODE_OPTIONS=--experimental-vm-modules jest' : 'jest', /1 passed/],
    ['vitest run', /1 passed/],
    ['mocha', /1 passing/],
    ['node --test --test-reporter=tap', /# pass 1/],
  ])('runs as printed under `%s`', (test, passed) => {
    const project = installed({ type, scripts: { test } }, files);
    project.mustRun('git', ['init', '--quiet']);
    const { stdout } = project.cli('init');
    expect(stdout).toContain("replace('src/price.js:rate'");
    expect(project.write(firstTestIn(stdout)).mustRun('npm', ['test']).output).toMatch(passed);
  });
});
