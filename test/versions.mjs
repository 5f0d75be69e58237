// The shared fixture and the tests in packages/runtime/test/api, on the other versions that are supported.
import { createRequire } from 'node:module';
import { rmSync, symlinkSync } from 'node:fs';
import { compareLoading, PROGRAMS } from '../packages/hosts/src/node/test/programs.cjs';
import { compareSuite } from '../packages/hosts/test/suites/compare.cjs';
import { API_TESTS, HOSTS } from './support/hosts.cjs';
import { otherNode } from './support/other-node.mjs';
import { JEST_SET_UPS, Project } from './support/project.cjs';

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
  { name: 'Node 22', node: 22, hosts: /./ },
  { name: 'Node 24', node: 24, hosts: /./ },
  { name: 'Node 26', node: 26, hosts: /./ },
  // It strips types, and its `registerHooks` is not sound yet.
  { name: 'Node 24.4', node: '24.4', hosts: /node:test|Mocha/ },
  {
    name: 'Jest 29',
    packages: ['jest@29', '@jest/globals@29', 'jest-environment-jsdom@29'],
    hosts: /jest/i,
  },
  {
    name: 'Jest 30.0',
    packages: ['jest', '@jest/globals', 'jest-environment-jsdom'].map((name) => `${name}@30.0`),
    hosts: /jest.* swc/i,
  },
  { name: 'Babel 8', node: 24, packages: babel(8, 8), hosts: /on babel/, ownBabel: true },
  {
    name: 'the oldest Babel',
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
    packages: [`pino@${oldest(peerDependencies.pino)}`],
    hosts: /API under Jest on swc/,
  },
  { name: 'Mocha 11', packages: ['mocha@11'], hosts: /Mocha/, suites: ['Mocha', 1, 2, 3, 4] },
  { name: 'Vite 6', packages: ['vite@6', 'vitest@4.1'], hosts: /Vitest/ },
  { name: 'Vitest 5', node: 24, packages: ['vitest@5'], hosts: /Vitest/ },
];

// babel-jest brings a Babel 7 of its own, so it is made to take the project's.
const withOwnBabel = {
  overrides: {
    'babel-jest': { '@babel/core': '$@babel/core' },
    'jest-config': { '@babel/core': '$@babel/core' },
  },
};

function installed({ node, packages = [], ownBabel }) {
  const project = new Project();
  if (packages.length > 0) project.install('--legacy-peer-deps', ...packages);
  if (ownBabel) {
    project.write({
      'package.json': { ...JSON.parse(project.read('package.json')), ...withOwnBabel },
    });
    project.install('--legacy-peer-deps', 'jest@30', 'jest-environment-jsdom@30');
  }
  return {
    modules: project.link().path('node_modules'),
    node: node && otherNode(node),
  };
}

const inJest = (engine) => ({
  name: `the API under Jest on ${engine}`,
  folders: API_TESTS,
  files: JEST_SET_UPS[engine](),
  run: (project, node) => project.jest([], { node }),
  passed: /Tests: +\d{3} passed, \d+ total/,
});

const wanted = new RegExp(process.argv[2] ?? '');
const counts = { passed: 0, failed: 0 };
for (const row of ROWS.filter(({ name }) => wanted.test(name))) {
  const { modules, node } = installed(row);
  for (const host of [...HOSTS, inJest('swc'), inJest('babel')].filter(({ name }) =>
    row.hosts.test(name),
  )) {
    const project = new Project(host.files);
    for (const folder of host.folders ?? ['packages/hosts/test/fixtures/shared'])
      project.copy(folder);
    symlinkSync(modules, project.path('node_modules'));
    const { output, status } = host.run(project, node);
    const isPassed = status === 0 && host.passed.test(output);
    counts[isPassed ? 'passed' : 'failed']++;
    console.log(
      `${isPassed ? 'ok' : 'not ok'} ${row.name}: ${host.name}${isPassed ? '' : `\n${output.slice(0, 6000)}`}`,
    );
    rmSync(project.root, { recursive: true });
  }
  const isOfNode = node && !row.packages;
  const [suiteHost, ...seeds] = row.suites ?? (isOfNode ? ['node:test', 5, 6] : []);
  const prepare = (project) => (symlinkSync(modules, project.path('node_modules')), project);
  const comparisons = [
    ...Object.keys(isOfNode ? PROGRAMS : {}).map((name) => [
      name,
      () => compareLoading(name, { node, prepare }),
    ]),
    ...seeds.map((seed) => [
      `suite ${seed}`,
      () => compareSuite(suiteHost, seed, { node, prepare }),
    ]),
  ];
  for (const [name, compare] of comparisons) {
    try {
      compare();
      counts.passed++;
    } catch (error) {
      counts.failed++;
      console.log(`not ok ${row.name}: ${name}\n${error.message}`);
    }
  }
}
console.log(`matrix: ${counts.passed} passed, ${counts.failed} failed`);
process.exitCode = counts.failed > 0 || counts.passed === 0 ? 1 : 0;
