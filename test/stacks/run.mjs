// npm run test:stacks [-- pattern]
// Tries the packed package on each project as its user would, and holds all to the same checks.
import assert from 'node:assert';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { blocksIn } from '../support/doc-blocks.cjs';
import { firstTestIn } from '../support/first-test.cjs';
import { installNodes } from '../support/other-node.mjs';
import { checkout, Project } from '../support/project.cjs';
import { checkRows } from '../support/rows.mjs';
import { COMPILER_STACKS } from './compilers.mjs';
import { JEST_STACKS } from './jest.mjs';
import { OTHER_STACKS } from './others.mjs';
import { VITEST_STACKS } from './vitest.mjs';

const fixture = (file) =>
  readFileSync(join(checkout, 'packages/hosts/test/fixtures/shared', file), 'utf8');

const HEADS = {
  jest: '',
  vitest: "import { expect, test } from 'vitest';",
  bun: "import { expect, test } from 'bun:test';",
  node: "import { test } from 'node:test';",
  mocha: 'const test = it;',
};

const COVERAGE = {
  jest: ['--coverage', '--coverageReporters=json-summary', '--coverageDirectory'],
  vitest: [
    '--coverage',
    '--coverage.provider=istanbul',
    '--coverage.reporter=json-summary',
    '--coverage.reportsDirectory',
  ],
};

/** It passes without us, and is left as it is. */
const ownTest = ({ runner, shop, isBrowser }) => `// @ts-nocheck
${HEADS[runner]} import ${isBrowser ? "{ assert } from 'vitest'" : "* as assert from 'node:assert'"}; import { Cart, refuse } from '${shop}';
test('totals', () => assert.equal(new Cart(100).total(), 152));
// Vitest 3 maps no stack of a file that Istanbul has instrumented, and a browser maps none.
if (!globalThis.__VITEST_COVERAGE__ && ${!isBrowser}) test('a stack', () => assert.throws(() => refuse({ why: 'no' }), (error) => /shop\\.ts:22:/.test(error.stack)));
${/jest|vitest|bun/.test(runner) ? "test('a snapshot', () => { expect(new Cart(0).total()).toMatchInlineSnapshot(`2`); });" : ''}`;

const sharedTest = ({ runner, shop, source }) => `// @ts-nocheck
${HEADS[runner]} import * as api from 'indirections'; import * as shop from '${shop}';
${fixture('checks.js').replace('export ', '')}
for (const [name, check] of checksOf(api, shop, '${source}')) test(name, check);`;

const REGISTRY = new Project().mustRun('npm', ['config', 'get', 'registry']).stdout.trim();

/** For each package manager: its command, and the words to add a package and to run the tests. */
const MANAGERS = {
  npm: {
    add: ['npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', '--save-dev'],
    test: ['npm', 'test', '--'],
    exec: ['npx'],
  },
  pnpm: {
    add: ['npx', '--yes', 'pnpm@9', 'add', '--save-dev', '--workspace-root', '--prefer-offline'],
    install: ['npx', '--yes', 'pnpm@9', 'install', '--prefer-offline'],
    test: ['npm', 'test', '--'],
    exec: ['npx'],
  },
  yarn: Object.fromEntries(
    Object.entries({ add: ['add', '--dev'], test: ['test'], exec: ['run'] }).map(
      ([name, words]) => [
        name,
        ['npx', '--yes', '--package=@yarnpkg/cli-dist@4', 'yarn', ...words],
      ],
    ),
  ),
};

function installed(stack, manager) {
  const { source, tests, manifest, script, packages, node, isErasable } = stack;
  const shop = fixture('src/shop.ts');
  const project = new Project({
    'package.json': { private: true, scripts: { test: script }, ...manifest },
    [`${source}/shop.ts`]: isErasable
      ? shop.replace(
          'constructor(private readonly net: number) {}',
          'declare net: number; constructor(net: number) { this.net = net; }',
        )
      : shop,
    [`${tests}/own.test.ts`]: ownTest(stack),
    ...stack.workspace,
    ...stack.files,
  });
  const env = {
    CI: 'true',
    NEXT_TELEMETRY_DISABLED: '1',
    ...(node && { PATH: dirname(node) + delimiter + process.env.PATH }),
    YARN_NPM_REGISTRY_SERVER: REGISTRY,
    YARN_UNSAFE_HTTP_WHITELIST: new URL(REGISTRY).hostname,
    YARN_ENABLE_TELEMETRY: '0',
  };
  const run = ([command, ...words], ...args) =>
    project.mustRun(command, [...words, ...args], { env }).output;
  if (packages.length > 0) run(manager.add, ...packages);
  if (manager.install) run(manager.install);
  return { project, run, env };
}

const passesIn = (output) =>
  Number(
    Array.from(output.matchAll(/^ *Tests:? +(\d+) passed|^ *(\d+) pass(?:ing)?\b|^ℹ pass (\d+)/gm))
      .at(-1)
      ?.slice(1)
      .find(Boolean),
  );

function tryStack(stack, tarball) {
  const manager = MANAGERS[stack.manager ?? 'npm'];
  const { project, run, env } = installed(stack, manager);
  const cli = (...args) => run(manager.exec, 'indirections', ...args);
  const flags = COVERAGE[stack.runner];
  const runOwn = () => {
    const passed = passesIn(
      run(manager.test, ...(flags ? [...flags, project.path('coverage')] : [])),
    );
    return {
      passed,
      coverage: flags && JSON.parse(project.read('coverage/coverage-summary.json')).total,
    };
  };
  const before = runOwn();
  assert.ok(before.passed >= 2, 'its own tests ran');

  run(manager.add, `indirections@file:${tarball}`);
  const printed = cli('init');
  assert.match(printed, /guards and contexts work/);
  assert.equal(cli('init', '--dry-run'), 'Nothing to change.\n');
  assert.deepEqual(runOwn(), before);

  project.write({
    [`${stack.tests}/checks.test.ts`]: sharedTest(stack),
    ...stack.later,
    ...firstTestIn(printed),
  });
  const output = run(manager.test);
  assert.doesNotMatch(output, /DeprecationWarning.*module\.register/);
  const more = passesIn(output) - before.passed;
  assert.ok(more >= 8 * (stack.runs ?? 1), `the shared checks ran, and not only ${more} tests`);
  assert.ok(cli('list').includes(stack.listed ?? `${stack.source}/shop.ts:taxRate`));

  if (stack.mistyped) {
    const { output } = project.write(stack.mistyped.files).run('npm', ['test'], { env });
    for (const error of stack.mistyped.printed) assert.match(output, error);
    assert.equal(new Set(output.match(/\S+ - error TS\d+/g)).size, stack.mistyped.errors);
  }
  rmSync(project.root, { recursive: true });
}

/** For a runner that `init` cannot set up: it names the recipe, and that works as the manual has it. */
function tryRecipe({ name, runner, packages, node, passed }, tarball) {
  const [head, ...sections] = readFileSync(join(checkout, 'docs/other-runners.md'), 'utf8').split(
    /^## /m,
  );
  const recipe = head + sections.find((text) => text.startsWith(name));
  const project = new Project({ 'package.json': { type: 'module', scripts: { test: runner } } });
  project.install(...packages, tarball);
  const env = node && { PATH: dirname(node) + delimiter + process.env.PATH };
  const { status, output } = project.run('npx', ['indirections', 'init'], { env });
  assert.equal(status, 1);
  assert.ok(existsSync(project.path(/node_modules\S+\.md/.exec(output)[0])), output);
  project.write(Object.fromEntries(blocksIn(recipe)));
  // More files than threads at one time, and a cold cache.
  if (runner === 'ava')
    for (const copy of 'abcd')
      project.write({ [`test/${copy}.js`]: project.read('test/price.js') });
  assert.match(project.mustRun('npm', ['test'], { env }).output, passed);
}

/** For a project that cannot run the shared tests, and brings a check of its own. */
function tryOwnCheck({ files, manifest, script, packages, node, check }, tarball) {
  const project = new Project({
    'package.json': { private: true, scripts: { test: script }, ...manifest },
    ...files,
  }).install(...packages, tarball);
  const env = { CI: 'true', PATH: dirname(node) + delimiter + process.env.PATH };
  check({ project, run: ([command, ...words]) => project.mustRun(command, words, { env }).output });
  rmSync(project.root, { recursive: true });
}

function pack() {
  const packing = new Project();
  const [{ filename }] = JSON.parse(packing.mustRun('npm', ['pack', checkout, '--json']).stdout);
  return packing.path(filename);
}

await checkRows({
  title: 'stacks',
  rows: [...JEST_STACKS, ...VITEST_STACKS, ...OTHER_STACKS, ...COMPILER_STACKS],
  prepare: (rows) => ({ tarball: pack(), nodes: installNodes(rows) }),
  check: (row, { tarball, nodes }) =>
    (row.isRecipe ? tryRecipe : row.check ? tryOwnCheck : tryStack)(
      { source: 'src', tests: 'src', shop: './shop', ...row, node: nodes[row.node] },
      tarball,
    ),
});
