import { binOf, Changes, Project, Refusal, type Journal } from '@indirections/project';
import { IndirectionsError, printable } from '@indirections/runtime/for-all';
import { join, resolve } from '@indirections/runtime/for-node';
import { createTwoFilesPatch } from 'diff';
import { Exit, type Command } from '../command';
import { describe, distinct, indented } from '../doctor';
import { hasFault, isWell, type Diagnosis } from '../doctor/examine';
import { withJournal } from '../interruption';
import { describeOtherRunner, otherRunnersIn } from '../other-runners';
import { askAll, describeRun, NO_RUNNER, type Asked, type Progress } from '../runs';
import { checkEdit } from './check-edit';
import { firstTest } from './first-test';

/** One run, on its way through `init`. */
interface Job {
  asked: Asked;
  /** The files that were changed for it, or that it reads. */
  files: Set<string>;
  /** Why it is left as it was. */
  refusal?: string;
  diagnoses: Diagnosis[];
}

function diffOf(project: Project, { files }: Changes): string {
  return Array.from(files, ([file, { before, after }]) => {
    const name = project.show(file);
    const patch = createTwoFilesPatch(
      before === undefined ? '/dev/null' : `a/${name}`,
      `b/${name}`,
      before ?? '',
      after,
    );
    // Tabs and line ends are the file's own.
    return patch.replace(/^=+\n/, '').replace(/[^\t\r\n]+/g, printable);
  }).join('');
}

function plan(project: Project, asked: Asked, all: Asked[], changes: Changes): Job {
  const { host, run, answer } = asked;
  const answers = all.filter((other) => other.host === host).map((other) => other.answer);
  const job: Job = {
    asked,
    files: new Set([answer, ...answer.suites].map(({ file }) => file)),
    diagnoses: [],
  };
  try {
    for (const file of changes.together(() =>
      host.setUp({ project, run, answer, answers, changes }),
    ))
      job.files.add(file);
  } catch (error) {
    if (!(error instanceof Refusal || error instanceof IndirectionsError)) throw error;
    job.refusal = `It cannot be changed: ${error.message.replace(/\.$/, '')}.`;
  }
  return job;
}

/** The runs that count on one of those files are left as they were too. */
function takeBack(job: Job, jobs: Job[], changes: Changes, journal: Journal): void {
  const undone = [...job.files].filter((file) => changes.files.delete(file));
  for (const file of undone) journal.takeBack(file);
  for (const other of jobs) {
    if (other.refusal || !undone.some((file) => other.files.has(file))) continue;
    other.refusal = 'It shares a file with a config that was left as it was.';
    takeBack(other, jobs, changes, journal);
  }
}

async function check(
  project: Project,
  jobs: Job[],
  changes: Changes,
  journal: Journal,
  progress: Progress,
): Promise<void> {
  changes.write(journal);
  for (const job of jobs) {
    if (job.refusal) continue;
    progress(`${describeRun(project, job.asked)}: checking`);
    const { diagnoses, harm, files } = await checkEdit(
      { project, journal, isFull: false },
      job.asked,
      changes,
    );
    for (const file of files) job.files.add(file);
    job.diagnoses = diagnoses;
    if (harm === undefined || ![...job.files].some((file) => changes.files.has(file))) continue;
    job.refusal = harm;
    takeBack(job, jobs, changes, journal);
  }
}

function describeRefusal(project: Project, { asked: { host, answer }, refusal }: Job): string {
  const lines = [refusal!, 'To set it up by hand, add:', ...indented(host.advice(project, answer))];
  return [`${host.name}, ${project.show(answer.file)}: left as it was.`, ...indented(lines)].join(
    '\n',
  );
}

const refusalsOf = (project: Project, jobs: Job[]): string[] => [
  ...new Set(jobs.flatMap((job) => (job.refusal ? describeRefusal(project, job) : []))),
];

const isConfirmed = (diagnosis: Diagnosis): boolean => isWell(diagnosis) && !diagnosis.unscripted;

/** Before any install, every runner is missing, and the configs are still set up. */
const isLeftOver = ({ failure, run }: Asked): boolean =>
  failure?.isMissing === true && binOf('indirections', run.folder) !== undefined;

/** `notes` are about the runs that `init` has passed over. */
function report(project: Project, jobs: Job[], changes: Changes, notes: string[]): number {
  const kept = jobs.filter(({ refusal }) => !refusal);
  const edits = kept.flatMap(({ asked: { host, answer }, files }) => {
    const changed = [...files].filter((file) => changes.files.has(file));
    const lines = changed.map((file) => `${host.name}: set up in ${project.show(file)}.`);
    return changed.length > 0
      ? lines
      : `${host.name}: already set up in ${project.show(answer.file)}.`;
  });
  const diagnoses = distinct(kept.flatMap((job) => job.diagnoses));
  const refusals = refusalsOf(project, jobs);
  const faults = diagnoses.filter(hasFault).length;
  const working = diagnoses.filter(isConfirmed).length;
  const counts = Object.entries({
    working,
    'set up but not checked': diagnoses.length - working - faults,
    'with a fault': faults,
    'left as it was': refusals.length,
  }).flatMap(([what, count]) => (count > 0 ? `${count} ${what}` : []));
  const lines = firstTest(
    project,
    kept.flatMap(({ asked, diagnoses: own }) => {
      const root = own.find(isConfirmed)?.root;
      return root === undefined ? [] : { ...asked, root: join(project.folder, root) };
    }),
  );
  const example =
    lines.length > 0
      ? ['A first test to try:', '', ...lines.map((line) => line && `  ${line}`)]
      : [];
  const summary = `Configs: ${counts.join(', ')}.${changes.files.size > 0 ? '' : ' No file was changed.'}`;
  console.log(
    [
      '',
      ...new Set(edits),
      ...diagnoses.map(describe),
      ...refusals,
      ...notes,
      '',
      summary,
      ...example,
    ].join('\n'),
  );
  return faults + refusals.length > 0 ? Exit.found : Exit.done;
}

export const init: Command = {
  flags: ['root', 'dry-run'],
  mostOperands: 0,
  run: (_, { root = '.', 'dry-run': isDryRun }) =>
    withJournal(new Project(resolve(root)), async (journal) => {
      // Read anew, since what a killed run left has just been taken back.
      const project = new Project(resolve(root));
      const progress: Progress = (line) => isDryRun || console.log(printable(line));
      const found = await askAll(project, progress);
      const all = found.filter((asked) => !isLeftOver(asked));
      const others = otherRunnersIn(project);
      const notes = [
        ...found
          .filter(isLeftOver)
          .map((asked) => `${describeRun(project, asked)}: left alone. ${asked.failure!.message}`),
        ...others.map((other) => describeOtherRunner(project, other)),
      ];
      if (all.length === 0) {
        if (notes.length > 0) console.log([...notes, '', 'No file was changed.'].join('\n'));
        else console.error(NO_RUNNER);
        return Exit.found;
      }
      const changes = new Changes();
      const jobs = all.map((asked) => plan(project, asked, all, changes));
      if (isDryRun) {
        const refusals = refusalsOf(project, jobs);
        console.log(
          [...refusals, ...notes, diffOf(project, changes).trimEnd() || 'Nothing to change.'].join(
            '\n',
          ),
        );
        return refusals.length > 0 ? Exit.found : Exit.done;
      }
      await check(project, jobs, changes, journal, progress);
      journal.keep();
      const exit = report(project, jobs, changes, notes);
      const missesMainRun = others.some(
        ({ script, folder }) => script === 'test' && folder === project.folder,
      );
      return missesMainRun ? Exit.found : exit;
    }),
};
