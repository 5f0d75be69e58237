import { resolve } from 'node:path';
import { printable } from '@indirections/runtime/preview';
import { Exit, printJson, type Command } from '../command';
import { findConfigs, NO_RUNNER } from '../hosts';
import { Project } from '../project/project';
import { examine, isWell, type Diagnosis } from './examine';

export const indented = (lines: string[]): string[] =>
  lines.flatMap((text) => text.split('\n')).map((line) => `  ${printable(line)}`);

function verdictOf({ guards, contexts, root = '.' }: Diagnosis): string {
  if (guards === null) return 'not checked.';
  if (!guards) return 'guards do not work.';
  const verdict = contexts ? 'guards and contexts work.' : 'guards work, but contexts do not.';
  return root === '.' ? verdict : `${verdict} Ids start at ${root}.`;
}

export function describe(diagnosis: Diagnosis): string {
  const { runner, config, project, problem, cure } = diagnosis;
  const subject = `${runner}, ${config}${project === undefined ? '' : `, project ${printable(project)}`}`;
  const advice = cure
    ? ['Run `npx indirections init`, or see that the config has:', ...indented(cure)]
    : [];
  return [
    `${subject}: ${verdictOf(diagnosis)}`,
    ...indented([...(problem ? [problem] : []), ...advice]),
  ].join('\n');
}

export function diagnose(project: Project, report?: (diagnosis: Diagnosis) => void): Diagnosis[] {
  // The runner gets the signal too, and its throwaway files have to go before this process does.
  process.on('SIGINT', () => process.exit(130));
  return findConfigs(project)
    .filter(({ config }) => !config.isPart)
    .flatMap((found) => {
      const diagnoses = examine(project, found);
      if (report) diagnoses.forEach(report);
      return diagnoses;
    });
}

export const doctor: Command = {
  flags: ['json', 'root'],
  mostOperands: 0,
  run(_, { json, root = '.' }) {
    const report = json
      ? undefined
      : (diagnosis: Diagnosis): void => console.log(describe(diagnosis));
    const diagnoses = diagnose(new Project(resolve(root)), report);
    if (json) printJson(diagnoses);
    if (diagnoses.length === 0) console.error(NO_RUNNER);
    return diagnoses.length > 0 && diagnoses.every(isWell) ? Exit.done : Exit.found;
  },
};
