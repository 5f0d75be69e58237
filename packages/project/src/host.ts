// What `init` and `doctor` need of a test runner. Each host's folder has one, in its `set-up.ts`.
import type { ScriptCommand } from './commands';
import type { Changes } from './edit/changes';
import type { Journal } from './edit/journal';
import type { Package, Project } from './project';

/** One way in which the project starts a runner. */
export interface Run {
  /** The folder that it starts in. */
  folder: string;
  /** Where a script does it. */
  command?: ScriptCommand;
  /** A config file that no script names. */
  config?: string;
}

/** The tests of one of a config's projects. */
export interface Suite {
  name?: string;
  /** The config file that it comes from. It may not exist yet. */
  file: string;
  /** The runner's root for it. */
  root: string;
  /** Its test files, where the runner lists them. */
  tests: string[];
  /** Why no throwaway test can show anything of it. */
  unchecked?: string;
}

/** What a runner says of a run. */
export interface Answer<Own extends Suite = Suite> {
  /** The config file that it starts from. It may not exist yet. */
  file: string;
  suites: Own[];
  /** All that an edit must leave as it is: the resolved config, less our own additions. */
  meaning: unknown;
}

/** A throwaway test, for one suite. */
export interface Probe<Own extends Suite = Suite> {
  suite: Own;
  test: string;
}

export interface Trial<Own extends Suite> {
  run: Run;
  answer: Answer<Own>;
  /** For files that are there only meanwhile. */
  journal: Journal;
}

export interface Setting<Own extends Suite> {
  project: Project;
  run: Run;
  answer: Answer<Own>;
  /** Those for all of this host's runs, which may share a config. */
  answers: Answer<Own>[];
  changes: Changes;
}

/** Each method that gives a promise throws `NotChecked` where the runner cannot tell. */
export interface Host<Own extends Suite = Suite> {
  name: string;
  /** Where a test file gets `test` from. Absent where it is a global. */
  testModule?: string;
  /** That module has `expect` too. */
  hasExpect?: boolean;
  /** Whether its tests are ES modules, and name a file that they import in full. Absent where the project decides. */
  imports: {
    areModules?: boolean;
    needExtensions: boolean;
    /** It bundles, and leaves out the functions that no test can reach. */
    dropsUnusedCode?: boolean;
  };
  /** What stands ahead of the extension in a throwaway test's name, where `.test` would not do. */
  testSuffix?: string;
  /** A CommonJS file may get no guards under it. */
  leavesCommonJs?: boolean;
  find(each: Package, isAlone: boolean): Run[];
  /** It loads the config with the script's own arguments, and runs nothing. */
  ask(run: Run): Promise<Answer<Own>>;
  /** For a runner that is not installed, or whose config does not load here. */
  guess(run: Run): Answer<Own>;
  /** It changes nothing where the config is set up already, and throws a `Refusal` where it cannot. */
  setUp(setting: Setting<Own>): void;
  /** What to add by hand. */
  advice(project: Project, answer: Answer<Own>): string[];
  /** What `isFull` adds to the throwaway tests, in words for the user. */
  describeFull(answer: Answer<Own>): string[];
  /** Runs the throwaway tests and gives what is printed. Unless `isFull`, it runs nothing of the user's. */
  runProbes(trial: Trial<Own>, probes: Probe<Own>[], isFull: boolean): Promise<string>;
  /** By file, the error of each that compiles without guards and not with them. `warn` takes what else was seen. */
  findUncompiled?(
    trial: Trial<Own>,
    suite: Own,
    files: string[],
    warn: (text: string) => void,
  ): Promise<Record<string, string>>;
}
