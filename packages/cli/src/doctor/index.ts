import { Project } from '@indirections/project';
import { printable } from '@indirections/runtime/for-all';
import { resolve } from '@indirections/runtime/for-node';
import { Exit, printJson, type Command } from '../command';
import { withJournal } from '../interruption';
import { describeOtherRunner, otherRunnersIn } from '../other-runners';
import { askAll, describeRun, NO_RUNNER, type Asked } from '../runs';
import { examine, isWell, type Diagnosis } from './examine';

export const indented = (lines: string[]): string[] =>
  lines.flatMap((text) => text.split('\n')).map((line) => `  ${printable(line)}`);

function verdictOf({ guards, contexts, unscripted, runner, root = '.' }: Diagnosis): string {
  if (guards === null) return 'not checked.';
  if (!guards) return 'guards do not work.';
  if (unscripted && contexts)
    return `no script was seen to read it.\n  A replacement took effect where ${runner} was started with it directly. Try one under your own test command.`;
  const verdict = contexts ? 'guards and contexts work.' : 'guards work, but contexts do not.';
  return root === '.' ? verdict : `${verdict} Ids start at ${root}.`;
}

export function describe(diagnosis: Diagnosis): string {
  const { runner, config, project, problem, warning, cure } = diagnosis;
  const subject = `${runner}, ${config}${project === undefined ? '' : `, project ${printable(project)}`}`;
  const advice = cure
    ? ['Run `npx indirections init`, or see that the config has:', ...indented(cure)]
    : [];
  return [
    `${subject}: ${verdictOf(diagnosis)}`,
    ...indented([...[problem, warning].flatMap((text) => text ?? []), ...advice]),
  ].join('\n');
}

/** Several scripts may run one config, with the same outcome. */
export const distinct = (diagnoses: Diagnosis[]): Diagnosis[] => [
  ...new Map(diagnoses.map((each) => [describe(each), each])).values(),
];

function describeFull({ host, run, answer }: Asked): string {
  const own = [...new Set(host.describeFull(answer))];
  const through = run.command?.wrappers.length
    ? `, through \`${run.command.wrappers.join(' ')}\``
    : '';
  return `running a throwaway test${own.length > 0 ? ` with ${own.join(', ')}` : ''}${through}`;
}

export const doctor: Command = {
  flags: ['json', 'root', 'full'],
  mostOperands: 0,
  async run(_, { json, root = '.', full: isFull = false }) {
    const project = new Project(resolve(root));
    const progress = (line: string): void => console[json ? 'error' : 'log'](printable(line));
    const all: Diagnosis[] = [];
    await withJournal(project, async (journal) => {
      for (const asked of await askAll(new Project(project.folder), progress)) {
        progress(
          `${describeRun(project, asked)}: ${isFull ? describeFull(asked) : 'trying a replacement'}`,
        );
        all.push(...(await examine({ project, journal, isFull }, asked)).diagnoses);
      }
    });
    const diagnoses = distinct(all);
    if (json) printJson(diagnoses);
    else for (const diagnosis of diagnoses) console.log(describe(diagnosis));
    const others = otherRunnersIn(project);
    for (const other of others)
      console[json ? 'error' : 'log'](describeOtherRunner(project, other));
    if (diagnoses.length + others.length === 0) console.error(NO_RUNNER);
    return diagnoses.length > 0 && diagnoses.every(isWell) ? Exit.done : Exit.found;
  },
};
