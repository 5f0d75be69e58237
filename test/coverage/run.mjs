// npm run test:coverage. Each runner with each coverage tool, on a real package's sources and tests.
// Every line, statement, branch and function must be reported as it is without us.
import assert from 'node:assert/strict';
import { readdirSync, rmSync } from 'node:fs';
import { installNodes } from '../support/other-node.mjs';
import { JEST_SET_UPS, Project } from '../support/project.cjs';
import { checkRows } from '../support/rows.mjs';
import { qs, zodUnder } from './projects.mjs';
import { differencesOf, readReport } from './report.mjs';

const MODULE = { type: 'module' };
const GLOBAL_TEST = 'const run = (globalThis as any).it;';
const NODE_TEST = "import { test as run } from 'node:test';";

const testsOf = (project, folder, pattern) =>
  readdirSync(project.path(folder))
    .filter((name) => pattern.test(name))
    .map((name) => `${folder}/${name}`);

/** Each gives the arguments for Node that run `args` under the tool. */
const TOOLS = {
  c8: (node, args) => [
    'node_modules/c8/bin/c8.js',
    '--reporter=json',
    '--exclude=test*/**',
    node,
    ...args,
  ],
  nyc: (node, args) => [
    'node_modules/nyc/bin/nyc.js',
    '--no-check-coverage',
    '--reporter=json',
    '--exclude=test*/**',
    node,
    ...args,
  ],
  '--experimental-test-coverage': (_, args) => [
    '--experimental-test-coverage',
    '--test-reporter=lcov',
    '--test-reporter-destination=lcov.info',
    ...args,
  ],
};

function inNode(name, tool, { make, ours, args, ...row }) {
  return {
    name: `${name}, ${tool}`,
    make: () => make(tool.startsWith('--') ? [] : [tool]),
    run(project, isOurs, { env, node = process.execPath }) {
      return project.node(TOOLS[tool](node, args(project, isOurs ? ours : [])), { env, node });
    },
    ...row,
  };
}

const QS_IN_TAPE = {
  make: qs,
  ours: ['--import=indirections/register'],
  args: (_, ours) => [...ours, 'node_modules/tape/bin/tape', 'test/**/*.js'],
};

const QS_IN_NODE_TEST = {
  make: qs,
  ours: ['--import=indirections/node-test'],
  args: (project, ours) => [...ours, '--test', ...testsOf(project, 'test', /\.js$/)],
};

/** Our flag stands ahead of tsx's, as `init` writes it. */
const zodInNodeTest = (manifest) => ({
  make: (tools) => zodUnder(NODE_TEST, ['tsx', ...tools], manifest),
  ours: ['--import=indirections/node-test'],
  args(project, ours) {
    // In one process, since Node's own merging of several depends on the order in which they end.
    const imports = testsOf(project, 'tests', /\.test\.ts$/).map((file) => `import '../${file}';`);
    project.write({ 'tests/all.spec.ts': imports.join('\n') });
    return [...ours, '--import=tsx', '--enable-source-maps', '--test', 'tests/all.spec.ts'];
  },
});

const zodInMocha = (manifest) => ({
  make: (tools) => zodUnder(GLOBAL_TEST, ['tsx', 'mocha', ...tools], manifest),
  ours: ['--require=indirections/mocha'],
  args: (_, ours) => [
    'node_modules/mocha/bin/mocha.js',
    `--${manifest ? 'import=tsx' : 'require=tsx/cjs'}`,
    ...[...ours, '--timeout=60000', 'tests/*.test.ts'],
  ],
});

const JEST = {
  roots: ['<rootDir>/tests', '<rootDir>/src'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  collectCoverageFrom: ['src/v4/**'],
  coverageReporters: ['json'],
  testTimeout: 60_000,
};

const BABEL = JEST_SET_UPS.babel()['babel.config.json'];
const PLAIN_BABEL = { 'babel.config.json': { ...BABEL, plugins: [] } };
const transformedBy = (compiler) => JSON.stringify({ ...JEST, transform: { '\\.ts$': compiler } });

/** `config` is an expression. `files` says what differs with us, where wrapping the config is not all. */
function inJest(name, provider, { config, files = () => ({}), tools = [], ...row }) {
  return {
    name: `Jest ${name}, ${provider === 'v8' ? 'V8' : 'Istanbul'}`,
    make: () => zodUnder(GLOBAL_TEST, tools),
    run(project, isOurs, options) {
      const wrapped = `require('indirections/jest-config').withIndirections(${config})`;
      project.write({
        'jest.config.js': `module.exports = ${isOurs ? wrapped : config};`,
        ...files(isOurs),
      });
      return project.jest(['--coverage', `--coverageProvider=${provider}`, '--runInBand'], options);
    },
    ...row,
  };
}

const WITH_PLUGIN_ALONE = {
  config: JSON.stringify(JEST),
  files: (isOurs) =>
    isOurs
      ? {
          'babel.config.json': BABEL,
          'jest.config.js': `module.exports = ${JSON.stringify({ ...JEST, setupFilesAfterEnv: ['indirections/jest-setup'] })};`,
        }
      : PLAIN_BABEL,
};

/** Switched off, the preset still compiles. */
const WITH_PRESET = {
  config: '',
  files: (enabled) => ({
    'indirections.config.json': { enabled },
    'jest.config.js': `module.exports = ${JSON.stringify({ ...JEST, preset: 'indirections' })};`,
  }),
};

const JEST_WAYS = {
  'with babel-jest': { config: JSON.stringify(JEST), files: () => PLAIN_BABEL },
  'with the Babel plugin alone': WITH_PLUGIN_ALONE,
  'with the preset': WITH_PRESET,
  'with @swc/jest': { config: transformedBy('@swc/jest') },
  'with ts-jest': { config: transformedBy(['ts-jest', { diagnostics: false }]) },
  '29 with @swc/jest': { config: transformedBy('@swc/jest'), tools: ['jest@29'] },
  'through next/jest': {
    config: `require('next/jest')()(${JSON.stringify(JEST)})`,
    tools: ['next@16', 'react', 'react-dom'],
    node: 24,
  },
};

function inVitest(major, provider) {
  const test = {
    globals: true,
    include: ['tests/*.test.ts'],
    testTimeout: 60_000,
    coverage: { provider, include: ['src/v4/**'], reporter: ['json'] },
  };
  return {
    name: `Vitest ${major}, ${provider === 'v8' ? 'V8' : 'Istanbul'}`,
    node: 24,
    make: () =>
      zodUnder(
        GLOBAL_TEST,
        [`vitest@${major}`, `@vitest/coverage-${provider}@${major}`, 'vite@8'],
        MODULE,
      ),
    run: (project, isOurs, options) =>
      project
        .write({
          'vitest.config.js': `import indirections from 'indirections/vitest';
            export default { plugins: [${isOurs ? 'indirections()' : ''}], test: ${JSON.stringify(test)} };`,
        })
        .vitest(['--coverage'], options),
  };
}

/** Vitest leaves what a test requires to Node. */
const requiredInVitest = (major) => ({
  name: `Vitest ${major}, V8, with required files`,
  node: 24,
  make: () => qs([`vitest@${major}`, `@vitest/coverage-v8@${major}`, 'vite@8']),
  run: (project, isOurs, options) =>
    project
      .write({
        'some.spec.js': `test('qs', () => {
          const { parse, stringify } = require('./lib');
          expect(parse(stringify({ a: [1, { b: 'é' }] }), { allowDots: true }).a).toHaveLength(2);
          require('proof');
        });`,
        'vitest.config.mjs': `import indirections from 'indirections/vitest';
          export default { plugins: [${isOurs ? 'indirections()' : ''}], test: { globals: true, include: ['some.spec.js'], coverage: { include: ['lib/**'], reporter: ['json'] } } };`,
      })
      .vitest(['--coverage'], options),
});

const ROWS = [
  ...[4, 5].map(requiredInVitest),
  ...['c8', 'nyc'].map((tool) => inNode('register', tool, QS_IN_TAPE)),
  inNode('node:test', '--experimental-test-coverage', QS_IN_NODE_TEST),
  inNode('node:test on Node 26', '--experimental-test-coverage', { ...QS_IN_NODE_TEST, node: 26 }),
  inNode('node:test', 'nyc', QS_IN_NODE_TEST),
  inNode('node:test on Node 24', 'nyc', { ...QS_IN_NODE_TEST, node: 24 }),
  inNode('node:test beside tsx', 'c8', zodInNodeTest(MODULE)),
  inNode('node:test beside tsx, in CommonJS', 'c8', zodInNodeTest()),
  inNode('node:test beside tsx, on Node 24', '--experimental-test-coverage', {
    ...zodInNodeTest(MODULE),
    node: 24,
  }),
  inNode('Mocha beside tsx, on Node 24', 'c8', { ...zodInMocha(MODULE), node: 24 }),
  ...['c8', 'nyc'].map((tool) => inNode('Mocha beside tsx, in CommonJS', tool, zodInMocha())),
  ...Object.entries(JEST_WAYS).flatMap(([name, way]) =>
    ['babel', 'v8'].map((provider) => inJest(name, provider, way)),
  ),
  ...[4, 5].flatMap((major) => ['istanbul', 'v8'].map((provider) => inVitest(major, provider))),
];

/** Bun gives us no way in. */
function checkBunSaysSo() {
  const project = new Project({
    'package.json': { scripts: { test: 'bun test --coverage' } },
    'src/a.ts': 'export const one = () => 1;',
    'a.test.ts':
      "import { test } from 'bun:test'; import { one } from './src/a'; test('one', () => void one());",
  });
  project.install('bun@1').link();
  const bunTest = (...flags) => project.mustRun('npx', ['bun', 'test', ...flags]).output;
  const outputs = [
    project.cli('init').output,
    project.cli('doctor').output,
    bunTest('--coverage'),
    bunTest(),
  ];
  const saysSo = outputs.map((output) => output.includes("Bun's coverage counts the guards"));
  assert.deepEqual(saysSo, [true, true, true, false], outputs.join('\n'));
}

ROWS.push({ name: 'Bun, --coverage', checkItself: checkBunSaysSo });

/** One row for each way in which counts are kept equal. */
const IN_CI = /^(?:register|Mocha beside tsx, in CommonJS, c8|Jest with the preset)/;

function check({ make, run, node, checkItself }, nodes) {
  if (checkItself) return checkItself();
  const project = make();
  const [plain, guarded] = [false, true].map((isOurs) => {
    for (const old of ['coverage', 'lcov.info', '.nyc_output'])
      rmSync(project.path(old), { recursive: true, force: true });
    const env = isOurs ? { EXPECTS_GUARDS: '1' } : {};
    const { status, output } = run(project, isOurs, { env, node: nodes[node] });
    if (status !== 0)
      throw new Error(`It failed ${isOurs ? 'with' : 'without'} us:\n${output.slice(-3000)}`);
    return readReport(project);
  });
  const items = [...plain.values()].flat();
  const uncovered = items.filter((item) => item.endsWith('false')).length;
  if (items.length < 500) throw new Error(`Only ${items.length} items were reported.`);
  const differences = differencesOf(plain, guarded);
  console.log(
    `${plain.size} files, ${items.length} items, ${uncovered} uncovered, ${differences.length} differences`,
  );
  if (differences.length > 0) throw new Error(differences.slice(0, 30).join('\n'));
}

const rows = ROWS.map((row) => ({ ...row, isRepeat: !IN_CI.test(row.name) }));
await checkRows({ title: 'coverage', rows, prepare: installNodes, check });
