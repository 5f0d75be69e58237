import { resolve } from 'node:path';
import { IndirectionsError } from '@indirections/runtime/errors';
import { printable } from '@indirections/runtime/preview';
import { createTwoFilesPatch } from 'diff';
import { Exit, type Command } from './command';
import { describe, diagnose, indented } from './doctor';
import { isWell } from './doctor/examine';
import { Changes, Refusal } from './edit/changes';
import { findConfigs, NO_RUNNER, type Found } from './hosts';
import { Project } from './project/project';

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

/** Gives what to tell the user where the config cannot be changed. */
function plan(project: Project, { host, config }: Found, changes: Changes): string[] {
  try {
    host.setUp(project, config, changes);
    return [];
  } catch (error) {
    if (!(error instanceof Refusal || error instanceof IndirectionsError)) throw error;
    const why = error.message.replace(/\.$/, '');
    const head = `${host.name}: ${project.show(config.file)} cannot be changed: ${why}. Add:`;
    return [head, ...indented(host.advice(project, config))];
  }
}

function giveUp(project: Project, changes: Changes, lines: string[]): number {
  const diff =
    changes.files.size > 0
      ? ['These are the changes that init would make:', diffOf(project, changes)]
      : [];
  console.log([...lines, 'No file was changed.', ...diff].join('\n'));
  return Exit.found;
}

export const init: Command = {
  flags: ['root', 'dry-run'],
  mostOperands: 0,
  run(_, { root = '.', 'dry-run': isDryRun }) {
    const project = new Project(resolve(root));
    const configs = findConfigs(project);
    if (configs.length === 0) return (console.error(NO_RUNNER), Exit.found);
    const changes = new Changes();
    const refusals = configs.flatMap((found) => plan(project, found, changes));
    if (refusals.length > 0) return giveUp(project, changes, refusals);
    if (isDryRun) {
      console.log(diffOf(project, changes).trimEnd() || 'Nothing to change.');
      return Exit.done;
    }
    changes.write();
    let isKept = false;
    try {
      const diagnoses = diagnose(new Project(project.folder));
      const report = diagnoses.map(describe);
      if (!diagnoses.every((each) => isWell(each) || each.skipped))
        return giveUp(project, changes, report);
      isKept = true;
      const done = configs.map(({ host, config: { file } }) => {
        return `${host.name}: ${changes.files.has(file) ? '' : 'already '}set up in ${project.show(file)}.`;
      });
      console.log([...new Set(done), ...report].join('\n'));
      return Exit.done;
    } finally {
      if (!isKept) changes.takeBack();
    }
  },
};
