import { Journal, stopAll, type Project } from '@indirections/project';
import { osConstants } from '@indirections/runtime/for-node';

/** Whatever `work` has not kept is taken back when it ends, or when a signal ends this process. */
export async function withJournal<Result>(
  { root }: Project,
  work: (journal: Journal) => Promise<Result>,
): Promise<Result> {
  const journal = new Journal(root);
  let isDone = false;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.on(signal, () => isDone || process.exit(128 + osConstants.signals[signal]));
  // A closed terminal ends the process too.
  process.on('exit', () => (stopAll(), journal.takeBackAll()));
  try {
    return await work(journal);
  } finally {
    journal.takeBackAll();
    isDone = true;
  }
}
