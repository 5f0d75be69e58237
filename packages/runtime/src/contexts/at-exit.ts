// Outside a runner's entry no context ends, so a check that is due at a context's end runs when the process does.
import { mainProcess, unspiedNode } from '../support/platform';
import { attempt } from '../support/reflect';

export interface ExitReport {
  heading: string;
  error: Error;
  /** The process is to end with a failing exit code. */
  fails: boolean;
}

/** Returns undefined where nothing is wrong. */
type ExitCheck = () => ExitReport | undefined;

const KEY = Symbol.for('indirections.reportsAtExit');

interface Pending {
  checks: Set<ExitCheck>;
  listener: () => void;
}

function newPending(main: NodeJS.Process): Pending {
  const checks = new Set<ExitCheck>();
  const { writeSync } = unspiedNode()!.fs;
  function listener(): void {
    for (const check of checks) {
      const report = attempt(check);
      if (!report) continue;
      const { heading, error, fails } = report;
      attempt(() => writeSync(2, `indirections: ${heading}.\n${error.stack ?? error.message}\n`));
      if (fails) main.exitCode ||= 1;
    }
  }
  return { checks, listener };
}

/** Until the returned function is called. One listener serves all the test files that a process runs. */
export function reportAtExit(check: ExitCheck): () => void {
  const main = attempt<(NodeJS.Process & { [KEY]?: Pending }) | undefined>(mainProcess);
  if (!main) return () => {};
  if (!main[KEY]) Object.defineProperty(main, KEY, { value: newPending(main) });
  const { checks, listener } = main[KEY]!;
  // Ours has to come last, since Mocha sets the exit code in a listener of its own.
  main.off('exit', listener).on('exit', listener);
  checks.add(check);
  return () => void checks.delete(check);
}
