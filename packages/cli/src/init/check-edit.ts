// Finds out what an edit did to a run: from the runner's answer before and after, and from a throwaway test.
import { binOf, Package, type Changes } from '@indirections/project';
import { examine, runsPlainTest, type Diagnosis, type Examiner } from '../doctor/examine';
import { askRunner, type Asked } from '../runs';
import { differences } from './differences';

export interface Checked {
  diagnoses: Diagnosis[];
  /** What the edit was seen to break. */
  harm?: string;
  /** The config files that the run reads now. */
  files: string[];
}

const MOST_KEYS = 6;

/** Its script may have been edited. */
async function askAgain({ host, run, isUnscripted }: Asked): Promise<Asked> {
  const { key, packageFolder } = run.command ?? {};
  const command =
    packageFolder === undefined
      ? undefined
      : new Package(packageFolder).commands.find((each) => each.key === key);
  return { ...(await askRunner({ host, run: { ...run, command } })), isUnscripted };
}

async function changeOfMeaning(before: Asked, after: Asked): Promise<string | undefined> {
  if (before.failure) return undefined;
  if (after.failure) return `With the edit, t${after.failure.message.slice(1)}`;
  const changed = differences(before.answer.meaning, after.answer.meaning);
  if (changed.length === 0) return undefined;
  // A config may hold the time, or a port that is free.
  const varying = differences(after.answer.meaning, (await askAgain(before)).answer.meaning);
  const keys = changed.filter((key) => !varying.includes(key));
  return keys.length > 0
    ? `The edit would change what the config means: ${keys.slice(0, MOST_KEYS).join(', ')}.`
    : undefined;
}

export async function checkEdit(
  examiner: Examiner,
  before: Asked,
  changes: Changes,
): Promise<Checked> {
  const { journal } = examiner;
  // Without us, no config that names us can load.
  const isIdle = changes.files.size === 0 || binOf('indirections', before.run.folder) === undefined;
  const after = isIdle ? before : await askAgain(before);
  const files = [after.answer, ...after.answer.suites].map(({ file }) => file);
  const change = isIdle ? undefined : await changeOfMeaning(before, after);
  if (change) return { diagnoses: [], harm: change, files };
  const { diagnoses, breaksFiles, silent } = await examine(examiner, after);
  const problem = (guards: boolean | null): string | undefined =>
    diagnoses.find((each) => each.guards === guards)?.problem;
  if (breaksFiles) return { diagnoses, harm: problem(false), files };
  if (isIdle || silent.length === 0 || before.failure) return { diagnoses, files };
  for (const file of changes.files.keys()) journal.takeBack(file);
  const ranBefore = await runsPlainTest(examiner, before, silent);
  changes.write(journal);
  // One that needs nothing of ours tells whether the edit broke the suite, or only our own test cannot run.
  const isBroken = ranBefore && !(await runsPlainTest(examiner, after, silent));
  return {
    diagnoses,
    harm: isBroken ? `With the edit, no test runs. ${problem(null)}` : undefined,
    files,
  };
}
