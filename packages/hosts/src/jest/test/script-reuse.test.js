import { JEST_SET_UPS, Project } from '../../../../../test/support/project.cjs';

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

// Each test file writes down what it finds, and Jest's own runtime is the oracle.
describe("what a kept script could share is as under Jest's own runtime", () => {
  const late = (load) =>
    `exports.start = () => void require('timers').setTimeout(() => ${load}.then((m) => m.items.push(__filename), () => {}), 400);`;
  const SHARED = {
    'src/store.mjs': 'export const items = [];',
    'src/plain.cjs': late("import('./store.mjs')"),
    'src/made.cjs': late(
      "new Function('name', 'return im' + 'port(name)')(__dirname + '/store.mjs')",
    ),
    'src/facts.cjs': `const tag = (strings) => strings; exports.strings = () => tag\`a\`; exports.pattern = /a/g;
      exports.frame = new Error().stack.split('\\n')[1].replace(__dirname, ''); exports.self = this === exports;`,
    'order.cjs': `module.exports = class { sort(all) { return all.toSorted((a, b) => (a.path < b.path ? -1 : 1)); } cacheResults() {} };`,
    ...Object.fromEntries(
      ['a', 'b', 'c'].map((name) => [
        `${name}.test.js`,
        `test('finds', async () => {
          const first = require('./src/facts.cjs'); first.pattern.test('a');
          jest.resetModules();
          const { strings, pattern, frame, self } = require('./src/facts.cjs');
          const { items } = await import('./src/store.mjs');
          if ('${name}' !== 'a') await new Promise((resolve) => setTimeout(resolve, 700));
          const found = [strings() === first.strings(), strings() === strings(), pattern.lastIndex, frame, self, items];
          require('fs').appendFileSync('found.txt', JSON.stringify(found) + '\\n');
          for (const file of ['plain', 'made']) require('./src/' + file + '.cjs').start();
        });`,
      ]),
    ),
  };

  test('late imports, templates, patterns and frames', () => {
    const [own, reused] = [false, true].map((reuseScripts) => {
      const project = new Project({ ...SHARED, ...wrapped({ transform: {} }, { reuseScripts }) });
      const args = ['-i', '--testSequencer=./order.cjs'];
      project.link().jest(args, { flags: ['--experimental-vm-modules'] });
      return project.read('found.txt');
    });
    expect(reused).toBe(own);
    expect(own.split('\n')).toHaveLength(4);
  });

  test('a tool that has V8 count for the whole process', () => {
    const project = new Project({ ...FILES, ...JEST_SET_UPS.swc() }).link();
    expect(compiles(project, [], { env: { NODE_V8_COVERAGE: project.path('counts') } })).toBe(6);
  });
});
