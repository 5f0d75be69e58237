// What the command line says about Node's own test runner.
import { valuesOf } from './preloads';

/** Without isolation, one process runs every file. */
export const RUNS_ALL_FILES: boolean = valuesOf(/^--(?:experimental-)?test-isolation$/).includes(
  'none',
);

/** Node leaves `--test` out of the flags of the processes that it starts for the files. */
export const STARTS_TEST_PROCESSES: boolean =
  process.execArgv.includes('--test') && !RUNS_ALL_FILES;

export const HAS_OWN_REPORTER: boolean = valuesOf(/^--test-reporter$/).some(
  (name) => !['spec', 'tap', 'dot', 'junit', 'lcov'].includes(name),
);
