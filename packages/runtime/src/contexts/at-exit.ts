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

/** One listener serves all the test files that a process runs. */
function checksOf(main: NodeJS.Process & { [KEY]?: Set<ExitCheck> }): Set<ExitCheck> {
  if (main[KEY]) return main[KEY];
  const checks = new Set<ExitCheck>();
  const { writeSync } = unspiedNode()!.fs;
  Object.defineProperty(main, KEY, { value: checks });
  main.on('exit', () => {
    for (const check of checks) {
      const report = attempt(check);
      if (!report) continue;
      const { heading, error, fails } = report;
      attempt(() => writeSync(2, `indirections: ${heading}.\n${error.stack ?? error.message}\n`));
      if (fails) main.exitCode ||= 1;
    }
  });
  return checks;
}

/** Until the returned function is called. */
export function reportAtExit(check: ExitCheck): () => void {
  const main = attempt(mainProcess);
  if (!main) return () => {};
  const checks = checksOf(main).add(check);
  return () => void checks.delete(check);
}
