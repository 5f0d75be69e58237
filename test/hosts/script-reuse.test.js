import { JEST_SET_UPS, Project } from '../support/project.cjs';

// Counts how often V8 is given the text of src/count.js.
const COUNTER = `const vm = require('vm'); const { Script, compileFunction } = vm; let compiles = 0;
  const note = (options) => void (compiles += /count\\.js$/.test(options?.filename));
  vm.Script = class extends Script { constructor(code, options) { note(options); super(code, options); } };
  vm.compileFunction = (code, names, options) => (code.includes('calls') && note(options), compileFunction(code, names, options));
  process.on('exit', () => console.log('compiled ' + compiles));`;

const TEST = `const { replace } = require('indirections');
  test('fresh state', async () => {
    const { next, fail } = require('./src/count');
    expect([next(), next(), [] instanceof require('./src/count').List]).toEqual([1, 2, true]);
    expect(fail().stack).toMatch(/count\\.js:3:22/);
    replace(next, () => 0);
    jest.resetModules();
    expect(require('./src/count').next()).toBe(0);
    if (process.env.WITH_IMPORT) expect((await require('./src/lazy.cjs')()).file).toBe(__filename);
  });`;

const FILES = {
  'counter.cjs': COUNTER,
  'src/count.js': `#!/usr/bin/env node\nlet calls = 0; exports.next = () => ++calls; exports.List = Array;\nexports.fail = () => new Error();`,
  'src/lazy.cjs': `module.exports = () => import('./module.mjs');`,
  'src/module.mjs': 'export const file = expect.getState().testPath;',
  ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`${name}.test.js`, TEST])),
};

function compiles(project, args = [], { flags = [], env } = {}) {
  const { output } = project.jest(['-i', ...args], {
    flags: ['-r', './counter.cjs', ...flags],
    env,
  });
  expect(output).toMatch(/3 passed, 3 total/);
  expect(output).not.toMatch(/warning:.*option/i);
  return Number(/compiled (\d+)/.exec(output)[1]);
}

const wrapped = (config, options = {}) => ({
  'jest.config.cjs': `module.exports = require('indirections/jest-config').withIndirections(${JSON.stringify(config)}, ${JSON.stringify(options)});`,
});

test.each([
  ['the preset', JEST_SET_UPS.swc(), 1],
  ['withIndirections', wrapped({}), 1],
  ['the option, inline', wrapped({}, { reuseScripts: false }), 6],
  [
    'the option, in the file',
    { ...JEST_SET_UPS.swc(), 'indirections.config.json': { reuseScripts: false } },
    6,
  ],
  ["a project's own runtime", wrapped({ runtime: 'jest-runtime' }), 6],
])('how often a module is compiled: %s', (_, files, expected) => {
  expect(compiles(new Project({ ...FILES, ...files }).link())).toBe(expected);
});

test('import() is carried out by the test file that is running', () => {
  const project = new Project({ ...FILES, ...JEST_SET_UPS.swc() }).link();
  const options = { flags: ['--experimental-vm-modules'], env: { WITH_IMPORT: '1' } };
  expect(compiles(project, [], options)).toBe(1);
});

test.each(['babel', 'v8'])('coverage by %s has the same counts', (provider) => {
  const project = new Project({ ...FILES, ...JEST_SET_UPS.swc() }).link();
  const [without, withReuse] = [false, true].map((reuseScripts) => {
    project.write({ 'indirections.config.json': { reuseScripts } });
    compiles(project, [
      '--coverage',
      `--coverageProvider=${provider}`,
      '--coverageReporters=lcovonly',
    ]);
    return project.read('coverage/lcov.info');
  });
  expect(withReuse).toBe(without);
  expect(without).toContain('count.js');
});

test('a file that changes between test files, and no leak of a realm', () => {
  const changing = (value) => `test('reads', () => {
    const fs = require('fs');
    fs.writeFileSync('node_modules/changing.js', 'module.exports = ${value};');
    expect(require('./node_modules/changing.js')).toBe(${value});
    require('indirections').spy(require('./src/count').next);
  });`;
  const project = new Project({
    ...FILES,
    ...JEST_SET_UPS.swc(),
    'a.test.js': changing(1),
    'b.test.js': changing(2),
  });
  expect(project.link().jest(['-i', '--detectLeaks']).output).toMatch(/Suites: 3 passed, 3 total/);
});

test('a syntax error is reported by Jest itself', () => {
  const project = new Project({
    ...JEST_SET_UPS.swc(),
    'node_modules/broken.js': 'export const a = 1;',
    'a.test.js': "require('./node_modules/broken.js');",
  });
  expect(project.link().jest().output).toMatch(/unexpected token|Must use import/i);
});
