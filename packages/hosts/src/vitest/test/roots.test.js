// Our own files are outside the root, and outside what Vite takes for the workspace.
import { Project } from '../../../../../test/support/project.cjs';

const RUNS = ['node', 'jsdom'].flatMap((environment) =>
  ['forks', 'threads', 'vmThreads', 'vmForks'].map((pool) => ({ environment, pool })),
);

test('each environment and pool loads them', () => {
  const projects = RUNS.map((test) => ({
    extends: true,
    test: { ...test, name: `${test.environment} ${test.pool}` },
  }));
  const project = new Project({
    'app/package.json': { type: 'module' },
    'app/vitest.config.js': `import indirections from 'indirections/vite';
      export default { plugins: [indirections()], server: { fs: { allow: ['.'] } }, test: { globals: true, projects: ${JSON.stringify(projects)} } };`,
    'app/a.js': 'const inner = () => 1; export const outer = () => inner();',
    'app/a.test.js': `import { replace } from 'indirections'; import { captureLogs } from 'indirections/logs'; import { outer } from './a.js';
      test.concurrent('replaces', () => { captureLogs(); replace('a.js:inner', () => 2); expect(outer()).toBe(2); });
      test('is undone', () => expect(outer()).toBe(1));`,
  }).link();
  const { output } = project.node(['../node_modules/vitest/vitest.mjs', 'run'], { cwd: 'app' });
  expect(output).toMatch(/Tests +16 passed \(16\)/);
});

test('type tests, which Vitest finds by reading their calls, are all listed', () => {
  const project = new Project({
    'vitest.config.mjs': `import indirections from 'indirections/vite';
      export default { plugins: [indirections()], test: { typecheck: { enabled: true } } };`,
    'tsconfig.json': { compilerOptions: { module: 'preserve', skipLibCheck: true, types: [] } },
    'a.test-d.ts': "import { test } from 'vitest'; test('one', () => {}); test('two', () => {});",
  }).link();
  expect(
    project.node([
      '-e',
      "require('child_process').execSync('npx vitest run', { stdio: 'inherit' })",
    ]).output,
  ).toMatch(/Tests +2 passed/);
});
