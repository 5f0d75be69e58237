// Runs other people's suites without guards, with idle guards, and with every function spied on.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { qsProject, zodProject } from './support/real-suites.mjs';
import { checkRows } from './support/rows.mjs';

const MODES = ['plain', 'idle', 'spied'];

// Spies on each function of each module as it connects, and notes how many guards there were and
// how many calls they caught. Calls are counted and not kept, since a record holds its arguments
// and some of zod's tests expect those to be collected.
const PROBE = `const hub = globalThis.__indirections__;
const { attach } = hub;
let guards = 0, caught = 0;
hub.attach = (module) => {
  attach(module);
  for (const site of module.sites) {
    if (site.unguarded || site.kind === 'anonymous' || site.kind === 'object') continue;
    guards++;
    if (process.env.SUITE_MODE !== 'spied') continue;
    const watcher = spy(site.id);
    watcher.calls.push = () => { caught++; watcher.mockClear(); };
  }
};
const report = () => appendFileSync('probe.log', JSON.stringify({ guards, caught }) + '\\n');`;

const probeAs = (head, tail) => `${head}\n${PROBE}\n${tail}`;
const IMPORTS = `import { spy } from 'indirections'; import { appendFileSync } from 'node:fs';`;

function jsonResults(project) {
  const results = new Map();
  for (const { name, assertionResults } of JSON.parse(project.read('results.json')).testResults) {
    results.set(name, assertionResults.length > 0 ? 'loaded' : 'did not load');
    assertionResults.forEach(({ fullName, status }, index) =>
      results.set(`${name} ${index} ${fullName}`, status),
    );
  }
  return results;
}

const zodWithProbe = () =>
  zodProject().write({
    'probe.mjs': probeAs(`${IMPORTS} import { afterAll } from 'vitest';`, 'afterAll(report);'),
    'probe.js': probeAs(IMPORTS, 'afterAll(report);'),
  });

const zodInJest = (engine) => (project, env) => {
  const output = ['--ci', '--json', '--outputFile=results.json', '--maxWorkers=2'];
  const setUp = ['--setupFilesAfterEnv', 'indirections/jest-setup', './probe.js'];
  project.jest(['--config', `jest.${engine}.json`, ...output, ...setUp], { env });
  return jsonResults(project);
};

function zodInVitest(project, env) {
  project.vitest(['--reporter=json', '--outputFile=results.json', '--maxWorkers=2'], {
    env: { ...env, CI: 'true' },
  });
  return jsonResults(project);
}

const qsWithProbe = () =>
  qsProject().write({ 'probe.mjs': probeAs(IMPORTS, "process.on('exit', report);") });

function qsInTape(project, env) {
  const imports = ['--import', 'indirections/register', '--import', './probe.mjs'];
  const { stdout } = project.node([...imports, 'node_modules/tape/bin/tape', 'test/**/*.js'], {
    env,
  });
  const lines = stdout.matchAll(/^(ok|not ok) (\d+)/gm);
  return new Map(
    Array.from(lines, ([, verdict, number]) => [number, verdict === 'ok' ? 'passed' : 'failed']),
  );
}

const SUITES = [
  { name: 'zod, Vitest', isRepeat: true, install: zodWithProbe, run: zodInVitest, least: 2500 },
  {
    name: 'zod, Jest on Babel',
    isRepeat: true,
    install: zodWithProbe,
    run: zodInJest('babel'),
    least: 2500,
  },
  {
    name: 'zod, Jest on SWC',
    isRepeat: true,
    install: zodWithProbe,
    run: zodInJest('swc'),
    least: 2500,
  },
  { name: 'qs, tape through register', install: qsWithProbe, run: qsInTape, least: 2200 },
];

function runIn(mode, { project, run }) {
  const log = project.path('probe.log');
  for (const file of [log, project.path('results.json')]) rmSync(file, { force: true });
  project.write({
    'indirections.config.json': {
      enabled: mode !== 'plain',
      exclude: ['probe.*', 'vitest-shim.cjs'],
    },
  });
  const results = run(project, { SUITE_MODE: mode });
  const reports = (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []).map(
    (line) => JSON.parse(line),
  );
  const guards = Math.max(0, ...reports.map((report) => report.guards));
  return { results, guards, caught: reports.reduce((sum, report) => sum + report.caught, 0) };
}

const differences = (before, after) =>
  [...new Set([...before.keys(), ...after.keys()])]
    .filter((key) => before.get(key) !== after.get(key))
    .map((key) => `${key}: ${before.get(key)} became ${after.get(key)}`);

// It overflows the stack on purpose. Under a spy, that may happen in the runner's code, whose
// RangeError is of another realm than the one that it expects.
const OVERFLOWS = 'cyclic input needs the memoizer opt-in';

function faultsOf(suite) {
  const [plain, ...others] = MODES.map((mode) => ({ mode, ...runIn(mode, suite) }));
  const passed = [...plain.results.values()].filter((status) => status === 'passed').length;
  const faults = [];
  if (passed < suite.least) faults.push(`only ${passed} pass without guards`);
  if (plain.guards > 0) faults.push('the run without guards had guards');
  for (const { mode, results, guards, caught } of others) {
    if (guards === 0) faults.push(`${mode}: no guards were found`);
    if (mode === 'spied' && caught === 0) faults.push('spied: no call was caught');
    const differing = differences(plain.results, results).filter(
      (text) => mode !== 'spied' || !text.includes(OVERFLOWS),
    );
    if (differing.length === 0) continue;
    // Some of these tests time themselves, so a difference counts only if it comes back.
    console.log(
      `${suite.name}, ${mode}: running both again for\n  ${differing.slice(0, 30).join('\n  ')}`,
    );
    const again = differences(runIn('plain', suite).results, runIn(mode, suite).results);
    faults.push(
      ...differing.filter((text) => again.includes(text)).map((text) => `${mode}: ${text}`),
    );
  }
  const { guards, caught } = others.at(-1);
  console.log(
    `${suite.name}: ${passed} pass; ${guards} guards; ${caught} calls spied on; ${faults.length} faults`,
  );
  return faults;
}

await checkRows({
  title: 'suites',
  rows: SUITES,
  check(suite) {
    const faults = faultsOf({ ...suite, project: suite.install() });
    if (faults.length > 0) throw new Error(faults.slice(0, 30).join('\n'));
  },
});
