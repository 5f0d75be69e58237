// The ways in which a project starts its runners, each with what its runner says of it.
import { HOSTS } from '@indirections/hosts';
import { NotChecked, type Answer, type Host, type Project, type Run } from '@indirections/project';
import { otherRunnersOf } from './other-runners';

export const NO_RUNNER =
  'No test runner was found. Install Jest, Vitest or Mocha, or add a script that runs `node --test` or `bun test`, then try again.';

export interface Found {
  host: Host;
  run: Run;
}

export interface Asked extends Found {
  answer: Answer;
  /** The project has a test script, and no script was seen to start this run. */
  isUnscripted?: boolean;
  /** Why the answer is only a guess. */
  failure?: NotChecked;
}

export type Progress = (line: string) => void;

/** These change how results are shown, and not how tests load. */
const HARMLESS =
  /^(?:run|watch|dev|-[iu]|--(?:run|watch(?:All)?|coverage\S*|collectCoverage|ci|ui|onlyChanged|runInBand|verbose|silent|update(?:Snapshot)?|passWithNoTests|detectOpenHandles|forceExit|bail|colors?|\w*[rR]eporters?=.*|maxWorkers=.*))$/;

function likenessOf({ host, run: { folder, command, config } }: Found): string {
  const { env = {}, wrappers = [], program, args = [] } = command ?? {};
  const words = args.map(({ text }) => text).filter((text) => !HARMLESS.test(text));
  // Each such script is edited, and so has to be met.
  const place = host.name === 'node:test' && [program?.script, program?.start];
  return JSON.stringify([host.name, folder, config, env, wrappers, words, place]);
}

/** Those of scripts first. */
function findRuns({ packages }: Project): Found[] {
  const all = HOSTS.flatMap((host) =>
    packages.flatMap((each) =>
      // A dependency alone says nothing where a runner that we do not know may be the one that uses it.
      host
        .find(each, packages.length === 1 && otherRunnersOf(each).length === 0)
        .map((run) => ({ host, run })),
    ),
  ).sort((a, b) => Number(!a.run.command) - Number(!b.run.command));
  const likenesses = all.map(likenessOf);
  return all.filter((_, index) => likenesses.indexOf(likenesses[index]!) === index);
}

export async function askRunner({ host, run }: Found): Promise<Asked> {
  try {
    return { host, run, answer: await host.ask(run) };
  } catch (error) {
    if (!(error instanceof NotChecked)) throw error;
    return { host, run, answer: host.guess(run), failure: error };
  }
}

export const describeRun = (
  project: Project,
  { host, run: { folder, command, config } }: Found,
): string =>
  `${host.name}, ${command ? `the script ${command.script}${folder === project.folder ? '' : ` in ${project.show(folder)}`}` : project.show(config ?? folder)}`;

/** A config that no script names is left out where another run takes it in. */
export async function askAll(project: Project, progress: Progress): Promise<Asked[]> {
  const asked: Asked[] = [];
  const covers = (others: Asked[], file: string | undefined): boolean =>
    others.some(({ answer }) => [answer, ...answer.suites].some((each) => each.file === file));
  for (const found of findRuns(project)) {
    const others = asked.filter(({ host }) => host === found.host);
    if (covers(others, found.run.config)) continue;
    progress(`${describeRun(project, found)}: reading the config`);
    const next = await askRunner(found);
    if (found.run.command) asked.push(next);
    else if (!covers(others, next.answer.file))
      asked.push({ ...next, isUnscripted: project.packages.some((each) => each.hasTestScript) });
  }
  return asked;
}
