// What a host tells of a test, and what it gets to run that test with.
import type { Context } from './context';

export interface TestFacts {
  /** With the names of the blocks around it. */
  name: string;
  /** The same, with a number where an earlier test of its file has that name. */
  uniqueName?: () => string;
  /** It may skip itself half-way. */
  wasSkipped?: () => boolean;
  /** The runner's last word, which may come after its context has ended. It is asked when the file ends. */
  hasFailed?: () => boolean;
  /** One of its `beforeEach` or `afterEach` hooks is running. */
  isInHook?: () => boolean;
  /** It stands for the `beforeAll` or the `afterAll` hooks of a block. */
  isHook?: boolean;
  /** Other tests run meanwhile, so its settings are seen by its own async flow alone. */
  concurrent?: boolean;
  /** For a subtest. */
  outer?: TestRun;
}

export interface TestRun {
  context: Context | undefined;
  /** Runs a part of the test: its body, a hook or a fixture. */
  run<Result>(part: () => Result): Result;
  /** Whether `end` has anything to check so far. */
  mayFailAtEnd(): boolean;
  /** Throws where a setting turned out to name nothing, unless the test has failed already. */
  end(failure?: Failure): void;
}

export interface Failure {
  errors: unknown[];
  /** Shows `text` below them. */
  explain?: (text: string) => void;
}
