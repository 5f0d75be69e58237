// Outside a runner's entry no context ends, so a check that is due at a context's end runs when the process does.
import { isStrict } from '../calls/loads';
import { unspiedNode } from '../support/platform';
import { attempt } from '../support/reflect';

/** Each gives the text to show, if anything is wrong, and whether the run is to fail for it. */
type Reports = Set<() => { text: string; fails: boolean } | undefined>;

const KEY = Symbol.for('indirections.reportsAtExit');

/** Jest gives each test file a copy of `process` that never exits, so this is the main realm's. One listener serves all files. */
function reportsOf(main: NodeJS.Process & { [KEY]?: Reports }): Reports {
  if (main[KEY]) return main[KEY];
  const reports: Reports = new Set();
  const { writeSync } = unspiedNode()!.fs;
  Object.defineProperty(main, KEY, { value: reports });
  main.on('exit', () => {
    for (const report of reports) {
      const { text, fails } = attempt(report) ?? {};
      if (text)
        attempt(() => writeSync(2, `indirections: a setting never found its target.\n${text}\n`));
      if (fails) main.exitCode ||= 1;
    }
  });
  return reports;
}

/** Until the returned function is called. */
export function reportAtExit(findError: () => Error | undefined): () => void {
  const main = attempt(() => unspiedNode()?.vm.runInThisContext('process') as NodeJS.Process);
  if (!main) return () => {};
  const report = (): { text: string; fails: boolean } | undefined => {
    const error = findError();
    return error && { text: error.stack ?? error.message, fails: isStrict() !== false };
  };
  const reports = reportsOf(main).add(report);
  return () => void reports.delete(report);
}
