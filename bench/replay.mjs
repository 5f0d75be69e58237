// Ten times the recorded calls, or chunks, should take at most ten times the time and memory.
import { rmSync } from 'node:fs';
import { Project } from '../test/support/project.cjs';
import { compare, interleave } from './measure.cjs';

const testOf = (
  work,
) => `import { writeFileSync } from 'node:fs'; import { replay } from 'indirections/replay'; import { find, stream } from './src/db';
  test('finds', async () => {
    const [start, memory] = [performance.now(), process.memoryUsage.rss()];
    replay('src/db.ts');
    ${work}
    writeFileSync('cost.json', JSON.stringify({ ms: performance.now() - start, MB: (process.resourceUsage().maxRSS * 1024 - memory) / 2 ** 20 }));
  }, 60_000);`;

function measure(unit, work, rounds) {
  const [small, large] = [1000, 10_000].map((count) => {
    const project = new Project({
      'jest.config.json': { preset: 'indirections' },
      'src/db.ts':
        'export const find = async (id: number) => ({ id, placed: new Date(id), tags: new Set([id]) });' +
        "import { Readable } from 'node:stream'; export const stream = (length: number) => Readable.from(Array.from({ length }, (_, id) => `row ${id}`));",
      'a.test.ts': testOf(work).replaceAll('COUNT', count),
    }).link();
    return (flag, cost) => () => {
      rmSync(project.path('cost.json'), { force: true });
      project.jest([flag]);
      return JSON.parse(project.read('cost.json'))[cost];
    };
  });
  const row = (label, flag, cost = 'ms') => {
    const times = interleave({ small: small(flag, cost), large: large(flag, cost) }, { rounds });
    return compare(label, times.large, times.small, { unit: cost });
  };
  return [
    row(`recording 10,000 ${unit} against 1,000`, '-u'),
    row('replaying them', '--ci'),
    row('the memory that replaying adds', '--ci', 'MB'),
  ].join('\n');
}

export const measureReplay = (rounds) =>
  [
    measure('calls', 'for (let id = 0; id < COUNT; id++) await find(id % (COUNT / 2));', rounds),
    measure('chunks', 'await stream(COUNT).toArray();', rounds),
  ].join('\n');
