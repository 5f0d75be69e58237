// Ten times the recorded calls, or chunks, should take at most ten times as long.
import { rmSync } from 'node:fs';
import { Project } from '../test/support/project.cjs';
import { compare, interleave } from './measure.cjs';

const testOf = (
  work,
) => `import { writeFileSync } from 'node:fs'; import { replay } from 'indirections/replay'; import { find, stream } from './src/db';
  test('finds', async () => {
    const start = performance.now();
    replay('src/db.ts');
    ${work}
    writeFileSync('time.txt', String(performance.now() - start));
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
    return (flag) => () => {
      rmSync(project.path('time.txt'), { force: true });
      project.jest([flag]);
      return Number(project.read('time.txt'));
    };
  });
  const row = (label, flag) => {
    const times = interleave({ small: small(flag), large: large(flag) }, { rounds });
    return compare(label, times.large, times.small);
  };
  return [row(`recording 10,000 ${unit} against 1,000`, '-u'), row('replaying them', '--ci')].join(
    '\n',
  );
}

export const measureReplay = (rounds) =>
  [
    measure('calls', 'for (let id = 0; id < COUNT; id++) await find(id % (COUNT / 2));', rounds),
    measure('chunks', 'await stream(COUNT).toArray();', rounds),
  ].join('\n');
