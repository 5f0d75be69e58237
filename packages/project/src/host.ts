// What `init` and `doctor` need to know of a test runner.
import type { Changes } from '../edit/changes';
import type { Project } from '../project/project';
import type { ScriptCommand } from '../project/scripts';

/** One way in which the project runs a runner. */
export interface Config {
  /** It may not exist yet. */
  file: string;
  /** The folder that the runner starts in. */
  folder: string;
  /** The command that runs it, where a script does. */
  command?: ScriptCommand;
  /** It is a project of another config, and is tried through that. */
  isPart?: boolean;
}

/** A command that runs the runner as the config's script does. */
export interface CommandLine {
  program: string;
  args: string[];
}

/** The tests of one of a config's projects. */
export interface Suite {
  name?: string;
  folder: string;
  /** The files that the runner takes for tests just now. Absent where it runs any that it is given. */
  list?: () => string[];
}

export interface Host {
  name: string;
  /** Where a test file gets `test` from. Absent where it is a global. */
  testModule?: string;
  find(project: Project): Config[];
  /** It changes nothing where the config is set up already, and throws a `Refusal` where it cannot. */
  setUp(project: Project, config: Config, changes: Changes): void;
  /** What to add by hand. */
  advice(project: Project, config: Config): string[];
  /** Undefined where the runner is not installed. */
  invocation(config: Config): CommandLine | undefined;
  /** `ask` runs the runner with more arguments, and gives what it prints. */
  suites?(ask: (...args: string[]) => string, config: Config): Suite[];
  /** The arguments that run these files and no others. Their tests have `title` in their names. */
  only(files: string[], title: string): string[];
}
