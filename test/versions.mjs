// The shared fixture and the tests in packages/runtime/test/api, on the other versions that are supported.
import { createRequire } from 'node:module';
import { rmSync, symlinkSync } from 'node:fs';
import { compareLoading, PROGRAMS } from '../packages/hosts/src/node/test/programs.cjs';
import { compareSpiedCalls, SPIED_RUNS } from '../packages/hosts/test/node-spies.cjs';
import { compareSuite } from '../packages/hosts/test/suites/compare.cjs';
import { API_TESTS, HOSTS } from './support/hosts.cjs';
import { installNodes } from './support/other-node.mjs';
import { JEST_SET_UPS, Project } from './support/project.cjs';
import { checkRows } from './support/rows.mjs';

const { dependencies, engines, peerDependencies } = createRequire(import.meta.url)(
  '../package.json',
);
const oldest = (range) => /[\d.]+/.exec(range)[0];
const babel = (core, presets) => [
  `@babel/core@${core}`,
  ...['env', 'react', 'typescript'].map((name) => `@babel/preset-${name}@${presets}`),
];

const ROWS = [
  { name: 'the oldest Node', node: oldest(engines.node), hosts: /jest|node:test/i },
  { name: 'Node 22', isRepeat: true, node: 22, hosts: /./ },
  { name: 'Node 24', node: 24, hosts: /./ },
  { name: 'Node 26', node: 26, hosts: /./ },
  // It strips types, and its `registerHooks` is not sound yet.
  { name: 'Node 24.4', node: '24.4', hosts: /node:test|Mocha/, readsOnHooksThread: true },
  {
    name: 'Jest 29',
    packages: ['jest@29', '@jest/globals@29', 'jest-environment-jsdom@29'],
    hosts: /jest/i,
  },
  {
    name: 'Jest 30.0',
    isRepeat: true,
    packages: ['jest', '@jest/globals', 'jest-environment-jsdom'].map((name) => `${name}@30.0`),
    hosts: /jest.* swc/i,
  },
  { name: 'Babel 8', node: 24, packages: babel(8, 8), hosts: /on babel/, ownBabel: true },
  {
    name: 'the oldest Babel',
    isRepeat: true,
    packages: babel(oldest(peerDependencies['@babel/core']), 7),
    hosts: /on babel/,
    ownBabel: true,
  },
  {
    name: 'the oldest SWC',
    packages: [`@swc/core@${oldest(dependencies['@swc/core'])}`],
    hosts: /on swc|^[^J]/,
  },
  {
    name: 'the oldest pino',
    isRepeat: true,
    packages: [`pino@${oldest(peerDependencies.pino)}`],
    hosts: /API under Jest on swc/,
  },
  { name: 'Mocha 11', packages: ['mocha@11'], hosts: /Mocha/, suites: ['Mocha', 1, 2, 3, 4] },
  { name: 'Vite 6', isRepeat: true, packages: ['vite@6', 'vitest@4.1'], hosts: /Vitest/ },
  { name: 'Vitest 5', node: 24, packages: ['vitest@5'], hosts: /Vitest/ },
];

// babel-jest brings a Babel 7 of its own, so it is made to take the project's.
const withOwnBabel = {
  overrides: {
    'babel-jest': { '@babel/core': '$@babel/core' },
    'jest-config': { '@babel/core': '$@babel/core' },
  },
};

function installed({ packages = [], ownBabel }) {
  const project = new Project();
  if (packages.length > 0) project.install('--legacy-peer-deps', ...packages);
  if (ownBabel) {
    project.write({
      'package.json': { ...JSON.parse(project.read('package.json')), ...withOwnBabel },
    });
    project.install('--legacy-peer-deps', 'jest@30', 'jest-environment-jsdom@30');
  }
  return project.link().path('node_modules');
}

const inJest = (engine) => ({
  name: `the API under Jest on ${engine}`,
  folders: API_TESTS,
  files: JEST_SET_UPS[engine](),
  run: (project, node) => project.jest([], { node }),
  passed: /Tests: +\d{3} passed, \d+ total/,
});

function checkHost(host, node, prepare) {
  const project = new Project(host.files);
  for (const folder of host.folders ?? ['packages/hosts/test/fixtures/shared'])
    project.copy(folder);
  const { output, status } = host.run(prepare(project), node);
  if (status !== 0 || !host.passed.test(output)) throw new Error(output.slice(0, 6000));
  rmSync(project.root, { recursive: true });
}

/** Each is a name, and a function that throws where the check fails. */
function checksOf(row, node) {
  const modules = installed(row);
  const prepare = (project) => (symlinkSync(modules, project.path('node_modules')), project);
  const isOfNode = node && !row.packages;
  const [suiteHost, ...seeds] = row.suites ?? (isOfNode ? ['node:test', 5, 6] : []);
  return [
    ...[...HOSTS, inJest('swc'), inJest('babel')]
      .filter(({ name }) => row.hosts.test(name))
      .map((host) => [host.name, () => checkHost(host, node, prepare)]),
    ...Object.keys(isOfNode ? PROGRAMS : {}).map((name) => [
      name,
      () => compareLoading(name, { node, prepare }),
    ]),
    ...(isOfNode ? SPIED_RUNS : [])
      .filter(({ name }) => /node:test|Mocha/.test(name) && row.hosts.test(name))
      .map((run) => [`spies under ${run.name}`, () => compareSpiedCalls(run, node, row)]),
    ...(isOfNode && parseInt(row.node) >= 22
      ? [['node:test without isolation', () => checkFilesInOneProcess(node, prepare)]]
      : []),
    ...seeds.map((seed) => [
      `suite ${seed}`,
      () => compareSuite(suiteHost, seed, { node, prepare }),
    ]),
  ];
}

/** Node 22 added the flag. */
function checkFilesInOneProcess(node, prepare) {
  const head = `const { before, describe, it } = require('node:test'), { equal } = require('node:assert'), { outer } = require('./lib');`;
  const project = new Project({
    'lib.js': 'const inner = () => 1; exports.outer = () => inner();',
    'helper.js': "exports.suite = (name, body) => require('node:test').describe(name, body);",
    'a.test.js': `${head} describe('a', () => {
      before(() => void require('indirections').replace('lib.js:inner', () => 2));
      it('is replaced', () => equal(outer(), 2));
    });
    require('./helper').suite('by a helper', () => it('is still replaced', () => equal(outer(), 2)));`,
    'b.test.js': `${head} require('./helper').suite('b', () => it('is real', () => equal(outer(), 1)));`,
  });
  const flags = ['--import=indirections/node-test', '--test', '--experimental-test-isolation=none'];
  prepare(project).mustRun(node, [...flags, 'a.test.js', 'b.test.js']);
}

function checkRow(row, nodes) {
  const checks = checksOf(row, nodes[row.node]);
  const failures = checks.flatMap(([name, check]) => {
    try {
      check();
      return [];
    } catch (error) {
      return `${name}:\n${error.message}`;
    }
  });
  if (failures.length > 0) throw new Error(failures.join('\n'));
  console.log(`${checks.length} checks`);
}

await checkRows({ title: 'matrix', rows: ROWS, prepare: installNodes, check: checkRow });
