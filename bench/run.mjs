// npm run bench [-- part ...]
import { cpSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { zodProject } from '../test/support/real-suites.mjs';
import { measureProjects } from './project.mjs';
import { measureReplay } from './replay.mjs';
import { measureServer } from './server.mjs';
import { measureJest, measureVitest } from './suite.mjs';

import { measureTypes } from './types.mjs';

const SUITE_ROUNDS = 3;

const project = zodProject('sinon', 'tinyspy', 'babel-plugin-rewire').copy('bench');
for (const [from, to] of [
  ['src', 'plain/zod'],
  ['in-jest/src', 'plain'],
  ['node_modules/rxjs/src', 'rxjs'],
]) {
  cpSync(project.path(from), project.path(to), { recursive: true });
}

function measureCalls() {
  project.write({
    'jest.calls.json': {
      ...JSON.parse(project.read('jest.swc.json')),
      roots: ['<rootDir>/in-jest'],
      testMatch: ['**/calls.test.js'],
      transform: { '\\.[cm]?[jt]sx?$': ['indirections/jest', { include: ['src', 'in-jest/src'] }] },
      transformIgnorePatterns: ['/node_modules/(?!tinyspy/)'],
    },
  });
  const { status, output } = project.jest(['--config', 'jest.calls.json'], {
    flags: ['--expose-gc'],
  });
  if (status !== 0) throw new Error(output);
  return project.read('rows.txt');
}

const script = (file) => () => project.mustRun(process.execPath, [file]).stdout;

const PARTS = {
  calls: measureCalls,
  load: script('load.cjs'),
  transforms: script('transforms.cjs'),
  scaling: script('scaling.cjs'),
  project: () => measureProjects(SUITE_ROUNDS),
  replay: () => measureReplay(SUITE_ROUNDS),
  server: () => measureServer(21),
  types: () => measureTypes(5),
  swc: () => measureJest(project, 'swc', SUITE_ROUNDS),
  babel: () => measureJest(project, 'babel', SUITE_ROUNDS),
  vitest: () => measureVitest(project, SUITE_ROUNDS),
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = wanted.find((part) => !(part in PARTS));
if (unknown)
  throw new Error(`There is no part ${unknown}. The parts are ${Object.keys(PARTS).join(', ')}.`);

console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB\n`,
);
console.log('| Work | Ratio | Range | Measured | Compared with |\n| --- | --- | --- | --- | --- |');
for (const part of wanted) console.log((await PARTS[part]()).trim());
