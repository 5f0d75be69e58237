// Runs a throwaway test through a runner, to see whether a replacement would work there.
import { binOf, NotChecked, type Journal, type Project, type Suite } from '@indirections/project';
import { turnsOff } from '@indirections/runtime/for-all';
import { join } from '@indirections/runtime/for-node';
import type { Asked } from '../runs';
import { placeProbe, sourcesOf } from './placing';
import { plainTestText, resultsIn, sourceText, testText, type PlacedProbe } from './probe';
import { sampleOf } from './sample';

export interface Diagnosis {
  runner: string;
  config: string;
  project?: string;
  /** Null where it could not be found out. */
  guards: boolean | null;
  contexts: boolean | null;
  /** The folder that its ids start at. */
  root?: string;
  problem?: string;
  /** What may keep single functions from being replaced, or changes a report. */
  warning?: string;
  /** What to add to the config. */
  cure?: string[];
  /** The runner or this package is not installed, so nothing was run. */
  skipped?: true;
  /** No script was seen to read the config, so the findings say nothing of `npm test`. */
  unscripted?: true;
}

type Findings = Omit<Diagnosis, 'runner' | 'config' | 'cure'>;

export interface Examination {
  diagnoses: Diagnosis[];
  /** Some file compiles only without guards. */
  breaksFiles?: boolean;
  /** The suites whose throwaway test was started, and said nothing. */
  silent: Suite[];
}

export interface Examiner {
  project: Project;
  journal: Journal;
  /** Whether the user's own set-up is to run too. */
  isFull: boolean;
}

const MOST_LINES = 25;
const MOST_FILES = 5;

const shortened = (text: string, most = MOST_LINES): string =>
  text
    .split('\n')
    .filter((line) => line.trim())
    .slice(0, most)
    .join('\n');

const notChecked = (problem: string): Findings => ({
  guards: null,
  contexts: null,
  problem: shortened(problem),
});

function findingsOf(project: Project, probe: PlacedProbe, output: string): Findings | undefined {
  const results = resultsIn(output, probe);
  if (results.length === 0) return undefined;
  if (!results.every((result) => result.guards)) {
    const error = results.find((result) => result.error)?.error ?? 'The replacement had no effect.';
    const problem = error.replace(/ (?:Run|To see why, run) `npx indirections doctor`.*/, '');
    return { guards: false, contexts: null, problem };
  }
  const contexts = results.every((result) => result.contexts);
  const levels = results[0]!.id!.replace(/:inner$/, '').split('/');
  const root = project.show(join(probe.source, ...levels.map(() => '..')));
  return {
    guards: true,
    contexts,
    root,
    problem: contexts ? undefined : 'A replacement outlives its test.',
  };
}

function runProbes(
  { journal, isFull }: Examiner,
  { host, run, answer }: Asked,
  probes: PlacedProbe[],
  write = testText,
): Promise<string> {
  const files = probes.flatMap(
    (probe) =>
      [
        [probe.source, sourceText(probe)],
        [probe.test, write(probe)],
      ] as const,
  );
  return journal.withFiles(Object.fromEntries(files), () =>
    host.runProbes({ run, answer, journal }, probes, isFull),
  );
}

/** Whether a test that has nothing to do with us runs in one of the suites of these names. */
export async function runsPlainTest(
  examiner: Examiner,
  asked: Asked,
  like: Suite[],
): Promise<boolean> {
  const suites = asked.answer.suites.filter(({ name }) =>
    like.some((other) => other.name === name),
  );
  const probes = suites.map((suite) =>
    placeProbe(asked.host, suite, sourcesOf(examiner.project, suite)),
  );
  const output = probes.length > 0 ? await runProbes(examiner, asked, probes, plainTestText) : '';
  return probes.some((probe) => resultsIn(output, probe).length > 0);
}

async function uncompiledIn(
  { project, journal }: Examiner,
  { host, run, answer }: Asked,
  suite: Suite,
  sources: string[],
  warn: (text: string) => void,
): Promise<string | undefined> {
  const found = await host.findUncompiled?.(
    { run, answer, journal },
    suite,
    sampleOf(sources, project.root),
    warn,
  );
  const lines = Object.entries(found ?? {}).map(
    ([file, error]) => `${project.show(file)}: ${shortened(error, 3)}`,
  );
  if (lines.length === 0) return undefined;
  const more = lines.length > MOST_FILES ? [`… and ${lines.length - MOST_FILES} more.`] : [];
  const cure =
    'To leave them without guards, name them under `exclude` in indirections.config.json.';
  return [
    'These files compile without guards, and not with them:',
    ...lines.slice(0, MOST_FILES),
    ...more,
    cure,
  ].join('\n');
}

/** Why nothing may be run, if that is so. */
function obstacleTo({ run, failure }: Asked, isFull: boolean): NotChecked | undefined {
  if (failure) return failure;
  if (turnsOff(run.command?.env.INDIRECTIONS ?? process.env.INDIRECTIONS))
    return new NotChecked('INDIRECTIONS=off is set for it, so no replacement can work.');
  if (binOf('indirections', run.folder) === undefined)
    return new NotChecked('indirections is not installed here.', true);
  const { unknownWrapper, script } = run.command ?? {};
  if (!isFull || unknownWrapper === undefined) return undefined;
  return new NotChecked(
    `The script runs it through \`${unknownWrapper}\`, so the variables that its set-up needs are not known. Write a test and run: npm run ${script}`,
  );
}

async function examineSuites(
  examiner: Examiner,
  asked: Asked,
  notes: Omit<Examination, 'diagnoses'>,
): Promise<Findings[]> {
  const { project, isFull } = examiner;
  const { host, answer } = asked;
  const obstacle = obstacleTo(asked, isFull);
  if (obstacle) throw obstacle;
  const open = answer.suites.filter(
    ({ unchecked }) => !unchecked || (isFull && unchecked.includes('--full')),
  );
  const sources = open.map((suite) => sourcesOf(project, suite));
  const probes = open.map((suite, index) => placeProbe(host, suite, sources[index]!));
  let output = probes.length > 0 ? await runProbes(examiner, asked, probes) : '';
  // One project that cannot start may keep the runner from starting any.
  if (probes.length > 1 && probes.every((probe) => resultsIn(output, probe).length === 0))
    for (const probe of probes) output = `${await runProbes(examiner, asked, [probe])}\n${output}`;
  const all: Findings[] = [];
  for (const suite of answer.suites) {
    const index = open.indexOf(suite);
    const found =
      index < 0 ? notChecked(suite.unchecked!) : findingsOf(project, probes[index]!, output);
    if (!found) notes.silent.push(suite);
    let warning: string | undefined;
    const problem = found?.guards
      ? await uncompiledIn(examiner, asked, suite, sources[index]!, (text) => (warning = text))
      : undefined;
    notes.breaksFiles ||= problem !== undefined;
    const findings = problem ? { guards: false, contexts: null, problem } : found;
    all.push({
      project: suite.name,
      warning,
      ...(findings ?? notChecked(`The test did not run:\n${output}`)),
    });
  }
  return all;
}

export const isWell = ({ guards, contexts }: Diagnosis): boolean =>
  guards === true && contexts === true;

export const hasFault = ({ guards, contexts }: Findings): boolean =>
  guards === false || contexts === false;

export async function examine(examiner: Examiner, asked: Asked): Promise<Examination> {
  const { host, answer } = asked;
  const subject = { runner: host.name, config: examiner.project.show(answer.file) };
  const notes: Omit<Examination, 'diagnoses'> = { silent: [] };
  const all = await examineSuites(examiner, asked, notes).catch((error: unknown): Findings[] => {
    if (!(error instanceof NotChecked)) throw error;
    if (!error.isMissing) return [notChecked(error.message)];
    return [
      {
        ...notChecked(`${error.message} Install it, then run \`npx indirections doctor\`.`),
        skipped: true,
      },
    ];
  });
  // The problems that name a file or Vitest's option have their own cure.
  const diagnoses = all.map((findings) => ({
    ...subject,
    ...findings,
    unscripted: asked.isUnscripted || undefined,
    cure:
      hasFault(findings) && !notes.breaksFiles && !findings.problem?.includes('viteModuleRunner')
        ? host.advice(examiner.project, answer)
        : undefined,
  }));
  return { ...notes, diagnoses };
}
