// npm run test:all. Quick checks come first, so that a slip of style is reported within two minutes.
import { spawnSync } from 'node:child_process';
import { runSideBySide, secondsSince } from '../test/support/side-by-side.mjs';

/** The scripts of package.json. Those in one list run side by side, and one alone uses all cores itself. */
const STAGES = [
  ['lint', 'format:check', 'typecheck', 'api:check'],
  ['test'],
  ['test:hosts'],
  ['test:comparison', 'test:browser', 'demo'],
  ['test:stacks'],
  ['test:clients'],
  ['test:coverage'],
  ['test:matrix'],
  ['test:suites'],
];

const jobFor = (script) => ({
  name: script,
  command: process.execPath,
  args: [process.env.npm_execpath, 'run', '--silent', script],
});

/** Returns the scripts that failed. One that runs alone prints as it goes. */
async function runStage(scripts) {
  if (scripts.length > 1) return runSideBySide(scripts.map(jobFor));
  const { command, args } = jobFor(scripts[0]);
  return spawnSync(command, args, { stdio: 'inherit' }).status === 0 ? [] : scripts;
}

const start = Date.now();
const times = [];
const failed = [];
for (const scripts of STAGES) {
  const stageStart = Date.now();
  console.log(`\n== ${scripts.join(', ')}`);
  failed.push(...(await runStage(scripts)));
  times.push(`${String(secondsSince(stageStart)).padStart(5)} s  ${scripts.join(', ')}`);
  if (failed.length > 0 && scripts === STAGES[0]) break;
}
console.log(['', ...times, `${String(secondsSince(start)).padStart(5)} s  in all`].join('\n'));
if (failed.length > 0) console.log(`Failed: ${failed.join(', ')}`);
process.exitCode = failed.length > 0 ? 1 : 0;
