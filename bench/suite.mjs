// zod's whole suite, in one process.
import { rmSync } from 'node:fs';
import { compare, interleave, timed } from './measure.cjs';

export const PEAK = `process.on('exit', () => require('fs').writeFileSync('peak.txt', String(process.resourceUsage().maxRSS / 1024)));`;

function timedSuite(run) {
  let output;
  const time = timed(() => ({ output } = run()));
  const passed = /^\s*Tests:? .*?(\d+) passed/m.exec(output)?.[1];
  if (!(passed > 2500)) throw new Error(`The suite did not run:\n${output.slice(-2000)}`);
  return time;
}

/** The plain config, the same with scripts reused, and what `init` makes of it. */
function writeConfigs(project, engine) {
  const plain = `require('./jest.plain-${engine}.json')`;
  project.write({
    'peak.cjs': PEAK,
    [`jest.plain-${engine}.cjs`]: `module.exports = ${plain};`,
    [`jest.reusing-${engine}.cjs`]: `module.exports = { ...${plain}, runtime: 'indirections/jest-runtime' };`,
    [`jest.guarded-${engine}.cjs`]: `module.exports = require('indirections/jest-config').withIndirections(${plain});`,
  });
}

export function measureJest(project, engine, rounds) {
  writeConfigs(project, engine);
  const run = (side) => () => {
    const args = ['--config', `jest.${side}-${engine}.cjs`, '--ci', '--runInBand'];
    const time = timedSuite(() => project.jest(args, { flags: ['--require', './peak.cjs'] }));
    return { time, peak: Number(project.read('peak.txt')) };
  };
  const sides = { plain: run('plain'), reusing: run('reusing'), guarded: run('guarded') };
  rmSync(project.path('node_modules/.jest-cache'), { recursive: true, force: true });
  const cold = interleave(sides, { rounds: 1 });
  const warm = interleave(sides, { rounds });
  const row = (work, runs, other, key) => {
    const options = key === 'time' ? { unit: 's', per: 1000 } : { unit: 'MB' };
    return compare(
      work,
      ...['guarded', other].map((side) => runs[side].map((each) => each[key])),
      options,
    );
  };
  return [
    row(`Jest on ${engine}, warm cache`, warm, 'plain', 'time'),
    row('the same, with scripts reused on both sides', warm, 'reusing', 'time'),
    row('its peak memory', warm, 'plain', 'peak'),
    row(`Jest on ${engine}, cold cache, one round`, cold, 'plain', 'time'),
  ].join('\n');
}

function writeVitestConfigs(project) {
  project.write({
    'probe.mjs': '',
    'vitest.plain.mjs': project.read('vitest.config.mjs').replace('indirections()', ''),
  });
}

// What Vitest hands a worker for each module of zod's, less its source map.
const LOADED_CODE = `import { createVitest } from 'vitest/node';
const vitest = await createVitest('test', { config: process.argv[2], watch: false, reporters: [{}] });
await vitest.start(['v4/classic/tests/anyunknown.']);
const modules = [...vitest.getRootProject().vite.environments.ssr.moduleGraph.idToModuleMap.values()];
const texts = modules.filter(({ file }) => file?.includes('/src/')).map(({ transformResult }) => transformResult?.code ?? '');
console.log(texts.reduce((sum, text) => sum + text.split('\\n//# sourceMapping')[0].length, 0));
await vitest.close();`;

export function measureLoadedCode(project) {
  writeVitestConfigs(project);
  project.write({ 'loaded-code.mjs': LOADED_CODE });
  const [guarded, plain] = ['vitest.config.mjs', 'vitest.plain.mjs'].map((config) => [
    Number(project.mustRun(process.execPath, ['loaded-code.mjs', config]).stdout),
  ]);
  return compare('the code that one zod test file loads', guarded, plain, { unit: 'MB', per: 1e6 });
}

export function measureVitest(project, rounds) {
  writeVitestConfigs(project);
  const run = (config) => () => timedSuite(() => project.vitest(['--config', config]));
  // It fills the cache.
  project.vitest(['--config', 'vitest.config.mjs', 'tests/any.']);
  const { plain, guarded } = interleave(
    { plain: run('vitest.plain.mjs'), guarded: run('vitest.config.mjs') },
    { rounds },
  );
  return compare('Vitest', guarded, plain, { unit: 's', per: 1000 });
}
