import { rmSync } from 'node:fs';
import { JEST_SET_UPS, Project } from '../../../test/support/project.cjs';
import { seeds } from '../../../test/support/seeds.cjs';

const GONE = { GONE: '1', INDIRECTIONS_RECORD: 'none' };
const ROWS = ['swc', 'babel'].flatMap((engine, at) =>
  seeds(String(at + 1)).map((seed) => [engine, seed]),
);

function start(engine, seed, file) {
  const project = new Project(JEST_SET_UPS[engine]())
    .copy('packages/replay/test/fixtures/generated')
    .link();
  const run = (env, ...args) => {
    const { status, output } = project.jest(['--ci=false', file, ...args], {
      env: { SEED: String(seed), ...env },
    });
    expect(status === 0 ? '' : output).toBe('');
  };
  return { project, run, stored: () => project.read(`__recordings__/${file}.json`) };
}

test.each(ROWS)('%s, seed %i: a caller sees what it sees of the real layer', (engine, seed) => {
  const { project, run, stored } = start(engine, seed, 'oracle.test.js');
  const seen = (...given) => {
    rmSync(project.path('seen.txt'), { force: true });
    run(...given);
    return project.read('seen.txt').trim().split('\n').sort();
  };
  const real = seen({ PLAIN: '1' });
  expect(seen({})).toEqual(real);
  const text = stored();
  expect(seen(GONE, '--randomize', `--seed=${seed}`)).toEqual(real);
  expect(seen(GONE, '-t=plan 1')).toEqual(real.filter((line) => line.startsWith('plan 1')));
  run({}, '-u', '--randomize', `--seed=${seed}`);
  expect(stored()).toBe(text);
});

test.each(ROWS)('%s, seed %i: a secret is nowhere in the file', (engine, seed) => {
  const { run, stored } = start(engine, seed, 'secrets.test.js');
  run({});
  const text = stored();
  const decoded = text.replace(/[\w+/]{12,}=*/g, (word) => Buffer.from(word, 'base64').toString());
  expect(`${text}\n${decoded}`.split('\n').filter((line) => line.includes('hushhush'))).toEqual([]);
  run(GONE);
});
