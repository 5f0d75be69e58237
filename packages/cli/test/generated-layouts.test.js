// The runner is the oracle. `SEEDS=100-200` tries other projects than the usual few.
import { existsSync, rmSync } from 'node:fs';
import { Project } from '../../../test/support/project.cjs';
import { seeds } from '../../../test/support/seeds.cjs';
import { generate } from './layouts.cjs';

const PASSED = /^ *Tests:? +(\d+) passed|^ *(\d+) passing|^ℹ pass (\d+)/m;

test.each(seeds('1-6'))('seed %i', (seed) => {
  const { files, later, home } = generate(seed);
  const project = new Project(files).link();
  const marker = project.path(`${home}/marker`);
  const passing = () => {
    const { output } = project.mustRun('npm', ['test'], { cwd: home });
    rmSync(marker);
    return Number(PASSED.exec(output).slice(1).find(Boolean));
  };
  const before = passing();

  const { status, output } = project.cli('init');
  expect(output).toMatch(/Configs: \d working(?:, 1 set up but not checked)?\.\n[^]*a\.js:inner/);
  expect([status, existsSync(marker)]).toEqual([0, false]);
  expect(project.cli('init', '--dry-run').stdout).toBe('Nothing to change.\n');

  // Its own test, and two more, in each project.
  project.write(later);
  expect(passing()).toBe(before * 3);
});
