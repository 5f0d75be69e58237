// A made-up project at two sizes. Ten times the modules should take at most ten times as much.
import { Project } from '../test/support/project.cjs';
import { compare, interleave, timed } from './measure.cjs';
import { PEAK } from './suite.mjs';

const TEST_FILES = 10;

/** A binary tree of imports. Each test file loads all of it, and replaces the last leaf. */
function madeUp(size) {
  const modules = Array.from({ length: size }, (_, n) => {
    const children = [2 * n + 1, 2 * n + 2].filter((child) => child < size);
    const source = `${children.map((child) => `import { total as part${child} } from './m${child}';`).join('\n')}
      const own = (): number => Math.min(1, ${n + 1});
      export class Counter { #count = 0; add(step: number): number { return (this.#count += step); } }
      export function total(): number { return new Counter().add(own())${children.map((child) => ` + part${child}()`).join('')}; }`;
    return [`src/m${n}.ts`, source];
  });
  const test = `import { replace } from 'indirections'; import { total } from './src/m0';
    test('counts', () => { replace('src/m${size - 1}.ts:own', () => 2); expect(total()).toBe(${size + 1}); });`;
  const tests = Array.from({ length: TEST_FILES }, (_, n) => [`${n}.test.ts`, test]);
  const files = { 'jest.config.json': { preset: 'indirections' }, 'peak.cjs': PEAK };
  return new Project({ ...files, ...Object.fromEntries([...modules, ...tests]) }).link();
}

export function measureProjects(rounds) {
  const [small, large] = [500, 5000].map(madeUp).map((project) => () => {
    let done;
    const time = timed(() => (done = project.jest(['-i'], { flags: ['-r', './peak.cjs'] })));
    if (done.status !== 0) throw new Error(done.output.slice(-2000));
    return { time, peak: Number(project.read('peak.txt')) };
  });
  const cold = interleave({ small, large }, { rounds: 1 });
  const warm = interleave({ small, large }, { rounds });
  const row = (work, runs, key, options) =>
    compare(work, ...[runs.large, runs.small].map((side) => side.map((run) => run[key])), options);
  const seconds = { unit: 's', per: 1000 };
  return [
    row('Jest on 5,000 modules against 500, cold cache, one round', cold, 'time', seconds),
    row('the same, warm cache', warm, 'time', seconds),
    row('its peak memory', warm, 'peak', { unit: 'MB' }),
  ].join('\n');
}
