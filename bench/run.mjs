// npm run bench [-- part ...]
import { cpSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { zodProject } from '../test/support/real-suites.mjs';
import { measureDepth, measureWork } from './idle.mjs';
import { measureOutside } from './outside.mjs';
import { measureProjects } from './project.mjs';
import { measureReplay } from './replay.mjs';
import { measureServer } from './server.mjs';
import { measureStartUp } from './start-up.mjs';
import { measureJest, measureLoadedCode, measureVitest } from './suite.mjs';

import { measureTypes } from './types.mjs';

const SUITE_ROUNDS = Number(process.env.ROUNDS ?? 3);

let installed;

/** Only some parts need it. */
function zod() {
  if (installed) return installed;
  installed = zodProject('sinon', 'tinyspy', 'babel-plugin-rewire').copy('bench');
  for (const [from, to] of [
    ['src', 'plain/zod'],
    ['in-jest/src', 'plain'],
    ['node_modules/rxjs/src', 'rxjs'],
  ]) {
    cpSync(installed.path(from), installed.path(to), { recursive: true });
  }
  return installed;
}

function measureCalls() {
  const project = zod();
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

const script = (file) => () => zod().mustRun(process.execPath, [file]).stdout;

const PARTS = {
  calls: measureCalls,
  work: () => measureWork(SUITE_ROUNDS * 3),
  depth: measureDepth,
  size: () => measureLoadedCode(zod()),
  load: script('load.cjs'),
  transforms: script('transforms.cjs'),
  scaling: script('scaling.cjs'),
  project: () => measureProjects(SUITE_ROUNDS),
  replay: () => measureReplay(SUITE_ROUNDS),
  'start-up': () => measureStartUp(SUITE_ROUNDS),
  server: () => measureServer(21),
  outside: () => measureOutside(201),
  types: () => measureTypes(5),
  swc: () => measureJest(zod(), 'swc', SUITE_ROUNDS),
  babel: () => measureJest(zod(), 'babel', SUITE_ROUNDS),
  vitest: () => measureVitest(zod(), SUITE_ROUNDS),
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
