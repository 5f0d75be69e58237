// The host is the oracle. `SEEDS=100-200` runs other suites than the usual few.
import { seeds } from '../../../test/support/seeds.cjs';
import { compareSuite, HOST_NAMES } from './suites/compare.cjs';

describe.each(HOST_NAMES)('%s', (host) => {
  let ran = 0;
  test.each(seeds('1-3'))('seed %i', (seed) => void (ran += compareSuite(host, seed)));
  afterAll(() => expect(ran).toBeGreaterThan(0));
});
