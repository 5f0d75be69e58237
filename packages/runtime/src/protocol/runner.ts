// What a test runner tells the runtime. It is kept on the hub, since the runtime may load later or never.
import type { AnyFunction, Strictness } from './hub';

/** A mock function of the runner. */
export type RunnersMock = AnyFunction & { mock: Record<string, unknown[]> };

export interface CallCounter {
  next(): number;
  /** Calls with a lower number were made before the last `clearAllMocks`. */
  firstSinceClearing(): number;
}

export interface TestFile {
  path: string;
  /** Which snapshots the runner writes: the missing ones, none or all. */
  updates: 'new' | 'none' | 'all';
  /** By its unique name. True also where the runner cannot tell. */
  mayHaveTest: (name: string) => boolean;
}

export interface Runner {
  /** The one that is running. */
  testFile?: () => TestFile | undefined;
  /** Where `process.getBuiltinModule` is missing. */
  loadBuiltin?: (name: string) => unknown;
  /** Its `jest.fn`. */
  makeMock?: (body?: AnyFunction) => unknown;
  callCounter?: () => CallCounter | undefined;
  /** Its matchers refuse all but its own mock functions, so an Indirection has to be one. */
  takesOwnMocksOnly?: boolean;
  /** As `toHaveBeenCalledWith` compares two arguments. */
  equals?: (actual: unknown, expected: unknown) => boolean;
  /** The option `strict`, where the runner knows the options. */
  isStrict?: () => Strictness | undefined;
  /** Set where the host could not be made to give each test a context. It is the error for any setting. */
  whyNoContexts?: string;
  /** Whether `INDIRECTIONS=off` was set when the run began. A browser has no variables to ask. */
  isSwitchedOff?: boolean;
  /** Set where the host knows that no file can get guards. It gives the cause and the cure. */
  whyNoGuards?: string;
  /** This process only starts the workers that run the tests, though it loads the set-up files too. */
  runsNoTests?: boolean;
  /** Whether the runner is done with this realm. It may not have called the hook that ends the file. */
  hasEnded?: () => boolean;
  /** For a runner that calls no hook of a file whose tests are all skipped, so that the file's end may never come. */
  reportUnlessFileRuns?: (error: Error) => void;
  /** The methods through which the runner calls its reporters, where those share a thread with the tests. */
  reportingMethods?: () => [owner: object, key: string][];
  /** Whether a compiler is at work, given the packages on the stack, innermost first. Node's frames are left out. */
  isCompiling?: (packages: (string | undefined)[]) => boolean;
  /** In a browser: whether the runner talks to its server at this address. */
  isOwnUrl?: (url: URL) => boolean;
  /** Absolute paths. */
  setUpFiles?: () => string[];
  /** By file, where it can load a package a second time. */
  packageExports?: () => Map<string, unknown>;
}
