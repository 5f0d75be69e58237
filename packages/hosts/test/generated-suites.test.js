// The host is the oracle. `SEEDS=100-200` runs other suites than the usual few.
import { compareSuite, HOST_NAMES } from './suites/compare.cjs';

const [first, last = first] = (process.env.SEEDS ?? '1-3').split('-').map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, at) => first + at);

describe.each(HOST_NAMES)('%s', (host) => {
  let ran = 0;
  test.each(seeds)('seed %i', (seed) => void (ran += compareSuite(host, seed)));
  afterAll(() => expect(ran).toBeGreaterThan(0));
});
