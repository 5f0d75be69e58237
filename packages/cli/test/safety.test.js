// What `init` and `doctor` leave alone, take back and own up to.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Project } from '../../../test/support/project.cjs';

const SOURCES = {
  'src/a.js': 'const inner = () => 1; exports.outer = () => inner();',
  'src/a.test.js': "test('one', () => {});",
};
const withScripts = (scripts, files) =>
  new Project({ 'package.json': { scripts }, ...SOURCES, ...files }).link();
const PLAIN = 'module.exports = {};\n';

describe('stopped half-way', () => {
  const listing = (project) => [
    readdirSync(project.root),
    readdirSync(project.path('src')),
    project.read('jest.config.js'),
  ];

  async function stoppedBy(signal) {
    const project = withScripts({ test: 'jest' }, { 'jest.config.js': PLAIN });
    const before = listing(project);
    const args = ['node_modules/indirections/dist/cli.mjs', 'init'];
    const child = spawn(process.execPath, args, {
      cwd: project.root,
      detached: true,
      stdio: 'ignore',
    });
    const ended = once(child, 'exit');
    while (readdirSync(project.path('src')).length === 2 && child.exitCode === null) await sleep(5);
    process.kill(-child.pid, signal);
    return { project, before, status: (await ended)[0] };
  }

  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
    ['SIGHUP', 129],
  ])('by %s, it leaves nothing', async (signal, code) => {
    const { project, before, status } = await stoppedBy(signal);
    expect([status, listing(project)]).toEqual([code, before]);
  });

  test('by SIGKILL, the next run clears what was left', async () => {
    const { project, before } = await stoppedBy('SIGKILL');
    expect(listing(project)).not.toEqual(before);
    project.cli('init', '--dry-run');
    expect(listing(project)).toEqual(before);
  });
});

test('doctor --full says what it runs, and gives it the variables of the script', () => {
  const project = withScripts(
    { test: 'dotenv -e test.env -- npm run unit', unit: 'jest' },
    {
      'jest.config.js': "module.exports = { preset: 'indirections', globalSetup: './reset.js' };",
      'reset.js':
        "module.exports = () => require('fs').writeFileSync(process.env.DB ?? 'dev.db', '');",
      'test.env': 'DB=test.db',
    },
  );
  const made = () => ['dev.db', 'test.db'].filter((file) => existsSync(project.path(file)));
  expect([project.cli('doctor').status, made()]).toEqual([0, []]);
  const { status, stdout } = project.cli('doctor', '--full');
  expect(stdout).toContain('with reset.js, through `dotenv -e test.env --`');
  expect([status, made()]).toEqual([0, ['test.db']]);

  project.write({ 'package.json': { scripts: { test: './with-db.sh jest' } } });
  expect(project.cli('doctor', '--full').stdout).toMatch(
    /not checked[^]*with-db\.sh[^]*npm run test/,
  );
  expect(made()).toEqual(['test.db']);
});

test("a compiler that comes from the user's set-up file is not run, and not vouched for", () => {
  const project = withScripts(
    { test: 'mocha -r ./setup.js' },
    {
      'setup.js': "require('fs').writeFileSync('marker', ''); require.extensions['.x'] = () => {};",
    },
  );
  expect(project.cli('init')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/not checked[^]*doctor --full/),
  });
  expect(existsSync(project.path('marker'))).toBe(false);
  expect(project.cli('doctor', '--full').stdout).toContain('guards and contexts work');
});

test('an edit that changes what a config means is taken back, and the others stay', () => {
  // It looks at its own text, as no sound edit can foresee.
  const config =
    "module.exports = { bail: require('fs').readFileSync(__filename, 'utf8').length };\n";
  const project = withScripts({ a: 'jest', b: 'mocha' }, { 'jest.config.js': config });
  const { status, stdout } = project.cli('init');
  expect(stdout).toMatch(
    /jest\.config\.js: left as it was\.\n.*what the config means: bail[^]*1 working, 1 left as it was/,
  );
  expect([status, project.read('jest.config.js')]).toEqual([1, config]);
  expect(project.read('package.json')).toContain('indirections/mocha');
});

test('a value that differs at each load is no change', () => {
  const project = withScripts(
    { test: 'jest' },
    { 'jest.config.js': 'module.exports = { globals: { at: Math.random() } };' },
  );
  expect(project.cli('init').stdout).toContain('Configs: 1 working.');
});

test('a config that does not load here is set up, and said to be unchecked', () => {
  const project = withScripts(
    { test: 'jest' },
    { 'jest.config.js': "module.exports = { ...require('./built') };" },
  );
  expect(project.cli('init')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/not checked[^]*\.\/built/),
  });
  expect(project.read('jest.config.js')).toContain('withIndirections');
});

test.each(['jest', 'vitest run', 'mocha'])(
  '%s: a file that would no longer compile is named',
  (command) => {
    const deep = `globalThis.f = () => ${'['.repeat(1010)}${']'.repeat(1010)};`;
    const project = withScripts(
      { test: command },
      { 'jest.config.json': { transform: {} }, 'src/deep.js': deep },
    );
    const manifest = project.read('package.json');
    const { status, stdout } = project.cli('init');
    expect(stdout).toMatch(/left as it was[^]*src\/deep\.js: [^]*`exclude`/);
    expect([
      status,
      project.read('package.json'),
      existsSync(project.path('vitest.config.mjs')),
    ]).toEqual([1, manifest, false]);
  },
);

test('a flag that would drop the transform is pointed out', () => {
  const project = withScripts({ test: `jest --transform '{}'` });
  expect(project.cli('init')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('the script test gives Jest its transform'),
  });
});

test('the config that Vitest reads is the one that is edited', () => {
  const config = 'export default {};';
  const project = withScripts(
    { test: 'vitest run' },
    { 'vite.config.js': config, 'vite.config.ts': config },
  );
  expect(project.cli('init').stdout).toContain('Configs: 1 working.');
  expect(['js', 'ts'].filter((end) => project.read(`vite.config.${end}`) === config)).toHaveLength(
    1,
  );
});
