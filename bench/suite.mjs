import { rmSync } from 'node:fs';
import { compare, interleave, timed } from './measure.cjs';

const PEAK = `process.on('exit', () => require('fs').writeFileSync('peak.txt', String(process.resourceUsage().maxRSS / 1024)));`;

/** zod's whole suite in one Jest process: with a cold cache, then a warm one. */
export function measureSuite(project, engine, rounds) {
  project.write({ 'peak.cjs': PEAK });
  const coldThenWarm = (config) => () => {
    const run = () =>
      project.jest(['--config', config, '--ci', '--runInBand'], {
        flags: ['--require', './peak.cjs'],
      });
    rmSync(project.path('node_modules/.jest-cache'), { recursive: true, force: true });
    let output;
    const [cold, warm] = [timed(run), timed(() => ({ output } = run()))];
    const passed = /^Tests:.* (\d+) passed/m.exec(output)?.[1];
    if (!(passed > 2500)) throw new Error(`The suite did not run:\n${output.slice(-2000)}`);
    return { cold, warm, peak: Number(project.read('peak.txt')) };
  };
  const { plain, guarded } = interleave(
    {
      plain: coldThenWarm(`jest.plain-${engine}.json`),
      guarded: coldThenWarm(`jest.${engine}.json`),
    },
    { rounds },
  );
  const row = (work, key, options) =>
    compare(
      work,
      guarded.map((run) => run[key]),
      plain.map((run) => run[key]),
      options,
    );
  return [
    row(`zod's suite on ${engine}, cold cache`, 'cold', { target: 1.1, unit: 's', per: 1000 }),
    row(`zod's suite on ${engine}, warm cache`, 'warm', { target: 1.05, unit: 's', per: 1000 }),
    row(`its peak memory on ${engine}, warm cache`, 'peak', { target: 1.15, unit: 'MB' }),
  ].join('\n');
}
