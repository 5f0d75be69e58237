// npm run test:stacks [-- pattern]
// Tries the packed package on each project as its user would, and holds all to the same checks.
import assert from 'node:assert';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { checkout, Project } from '../support/project.cjs';
import { JEST_STACKS } from './jest.mjs';
import { OTHER_STACKS } from './others.mjs';
import { VITEST_STACKS } from './vitest.mjs';

const fixture = (file) => readFileSync(join(checkout, 'test/fixtures/shared', file), 'utf8');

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
const ownTest = ({ runner, shop }) => `// @ts-nocheck
${HEADS[runner]} import * as assert from 'node:assert'; import { Cart, refuse } from '${shop}';
test('totals', () => assert.equal(new Cart(100).total(), 152));
// Vitest 3 maps no stack of a file that Istanbul has instrumented.
if (!globalThis.__VITEST_COVERAGE__) test('a stack', () => assert.throws(() => refuse({ why: 'no' }), (error) => /shop\\.ts:22:/.test(error.stack)));
${/jest|vitest|bun/.test(runner) ? "test('a snapshot', () => { expect(new Cart(0).total()).toMatchInlineSnapshot(`2`); });" : ''}`;

const sharedTest = ({ runner, shop, source }) => `// @ts-nocheck
${HEADS[runner]} import * as api from 'indirections'; import * as shop from '${shop}';
${fixture('checks.js').replace('export ', '')}
for (const [name, check] of checksOf(api, shop, '${source}')) test(name, check);`;

function installed(stack) {
  const { source, tests, manifest, script, packages, node, pnpm } = stack;
  const project = new Project({
    'package.json': { private: true, scripts: { test: script }, ...manifest },
    [`${source}/shop.ts`]: fixture('src/shop.ts'),
    [`${tests}/own.test.ts`]: ownTest(stack),
    ...stack.workspace,
    ...stack.files,
  });
  const add = (...names) =>
    pnpm
      ? project.mustRun('npx', [
          '--yes',
          'pnpm@9',
          'add',
          '--save-dev',
          '--workspace-root',
          '--prefer-offline',
          ...names,
        ])
      : project.install('--save-dev', ...names);
  add(...packages, ...(node ? [`other-node@npm:node-linux-${process.arch}@${node}`] : []));
  if (pnpm) project.mustRun('npx', ['--yes', 'pnpm@9', 'install', '--prefer-offline']);
  return { project, add };
}

const passesIn = (output) =>
  Number(
    Array.from(output.matchAll(/^ *Tests:? +(\d+) passed|^ *(\d+) pass(?:ing)?\b|^ℹ pass (\d+)/gm))
      .at(-1)
      ?.slice(1)
      .find(Boolean),
  );

function tryStack(stack, tarball) {
  const { project, add } = installed(stack);
  const env = {
    CI: 'true',
    NEXT_TELEMETRY_DISABLED: '1',
    PATH: project.path('node_modules/other-node/bin') + delimiter + process.env.PATH,
  };
  const run = (command, ...args) => project.mustRun(command, args, { env }).output;
  const flags = COVERAGE[stack.runner];
  const runOwn = () => {
    const passed = passesIn(
      run('npm', 'test', '--', ...(flags ? [...flags, project.path('coverage')] : [])),
    );
    return {
      passed,
      coverage: flags && JSON.parse(project.read('coverage/coverage-summary.json')).total,
    };
  };
  const before = runOwn();
  assert.ok(before.passed >= 2, 'its own tests ran');

  add(tarball);
  assert.match(run('npx', 'indirections', 'init'), /guards and contexts work/);
  assert.equal(run('npx', 'indirections', 'init', '--dry-run'), 'Nothing to change.\n');
  assert.deepEqual(runOwn(), before);

  project.write({ [`${stack.tests}/checks.test.ts`]: sharedTest(stack), ...stack.later });
  const more = passesIn(run('npm', 'test')) - before.passed;
  assert.ok(more >= 7 * (stack.runs ?? 1), `the shared checks ran, and not only ${more} tests`);
  assert.ok(
    run('npx', 'indirections', 'list').includes(stack.listed ?? `${stack.source}/shop.ts:taxRate`),
  );

  if (stack.mistyped) {
    const { output } = project.write(stack.mistyped.files).run('npm', ['test'], { env });
    for (const error of stack.mistyped.printed) assert.match(output, error);
    assert.equal(new Set(output.match(/\S+ - error TS\d+/g)).size, stack.mistyped.errors);
  }
  rmSync(project.root, { recursive: true });
}

const packing = new Project();
const [{ filename }] = JSON.parse(packing.mustRun('npm', ['pack', checkout, '--json']).stdout);
assert.ok(existsSync(packing.path(filename)));

const wanted = new RegExp(process.argv[2] ?? '');
const counts = { passed: 0, failed: 0 };
for (const row of [...JEST_STACKS, ...VITEST_STACKS, ...OTHER_STACKS].filter(({ name }) =>
  wanted.test(name),
)) {
  const started = Date.now();
  try {
    tryStack({ source: 'src', tests: 'src', shop: './shop', ...row }, packing.path(filename));
    counts.passed++;
    console.log(`ok ${row.name} (${Math.round((Date.now() - started) / 1000)} s)`);
  } catch (error) {
    counts.failed++;
    console.log(`not ok ${row.name}\n${error.message.slice(0, 6000)}`);
  }
}
console.log(`stacks: ${counts.passed} passed, ${counts.failed} failed`);
process.exitCode = counts.failed > 0 || counts.passed === 0 ? 1 : 0;
