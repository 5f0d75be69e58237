import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, JEST_SET_UPS, Project } from '../support/project.cjs';

const JOB = {
  'src/tax.ts':
    'const rate = (): number => 1;\nexport class Tax { due(): number { return this.#round(rate()); } #round(n: number) { return n; } }',
  'required.test.cjs': `const { replace } = require('indirections'); const { Tax } = require('./src/tax');
    test('require', () => { replace('src/tax.ts:rate', () => 2); expect(new Tax().due()).toBe(2); });`,
  'imported.test.mjs': `import { replace } from 'indirections'; import { Tax } from './src/tax';
    test('import', () => { replace(Tax.prototype, '#round', () => 3); expect(new Tax().due()).toBe(3); });`,
};

function runMainJob(project) {
  for (const engine of ['swc', 'babel']) {
    project.write(JEST_SET_UPS[engine]());
    expect(project.jest(['required']).output).toMatch(/1 passed, 1 total/);
    project.write(JEST_SET_UPS[engine]({ extensionsToTreatAsEsm: ['.ts'] }));
    expect(project.jest(['imported'], { flags: ['--experimental-vm-modules'] }).output).toMatch(
      /1 passed, 1 total/,
    );
  }
}

/** The files that git would track, as a repository of their own. */
function copyOfCheckout() {
  const copy = new Project();
  const listed = execFileSync(
    'git',
    ['ls-files', '-z', '--cached', '--others', '--exclude-standard'],
    { cwd: checkout, encoding: 'utf8' },
  );
  for (const file of listed
    .split('\0')
    .filter((name) => name && existsSync(join(checkout, name)))) {
    cpSync(join(checkout, file), copy.path(file));
  }
  return copy;
}

const TOOLS = [
  'jest@30',
  '@babel/core@7',
  '@babel/preset-env@7',
  '@babel/preset-react@7',
  '@babel/preset-typescript@7',
];

describe('from npm pack', () => {
  let tarball;
  beforeAll(() => {
    const folder = new Project();
    const { stdout } = folder.mustRun('npm', ['pack', checkout, '--json']);
    tarball = folder.path(JSON.parse(stdout)[0].filename);
  });

  test('the main job runs, and the command is on the path', () => {
    const project = new Project(JOB).install(tarball, ...TOOLS);
    runMainJob(project);
    expect(project.mustRun('npx', ['--no', 'indirections', 'list']).stdout).toContain(
      'src/tax.ts:Tax.#round',
    );
  });

  test('with no peer installed, import and require share one state, and logs work', () => {
    const source = `import { createRequire } from 'node:module'; import * as imported from 'indirections'; import { captureLogs } from 'indirections/logs';
      const logs = captureLogs(); console.log('kept'); logs.restore();
      console.log(createRequire(import.meta.url)('indirections').replace === imported.replace, logs.latest.message, Object.keys(imported).join(' '));`;
    expect(new Project({ 'a.mjs': source }).install(tarball).node(['a.mjs']).output).toBe(
      'true kept Behavior NotImplementedError Outside executeOriginal fake isolate proxy replace replaceValue restoreAll reveal setDefault spy trace wrap\n',
    );
  });

  test.each([
    ['publint', ['--strict']],
    ['attw', []],
  ])('%s is clean', (tool, flags) => {
    const { status, output } = new Project().run(join(checkout, 'node_modules/.bin', tool), [
      tarball,
      ...flags,
    ]);
    expect({ status, output }).toMatchObject({ status: 0 });
  });
});

test('from a git URL, the main job runs', () => {
  const repository = copyOfCheckout();
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'All']])
    repository.mustRun('git', args);
  runMainJob(new Project(JOB).install(`git+file://${repository.root}`, ...TOOLS));
}, 900_000);
