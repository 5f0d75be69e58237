// The test runners that `init` cannot set up, and what it says of each.
import { testTargetsAround, usesKarma, usesVitest } from '@indirections/hosts';
import type { Package, Project } from '@indirections/project';
import { printable } from '@indirections/runtime/for-all';

const RECIPES = 'node_modules/indirections/docs/other-runners.md';

/** By the command that starts it. Each runs on plain Node, so `register` and `isolate` serve it. */
const ON_PLAIN_NODE = new Map(
  Object.entries({
    ava: 'AVA',
    jasmine: 'Jasmine',
    tape: 'tape',
    tap: 'tap',
    uvu: 'uvu',
    qunit: 'QUnit',
    lab: 'lab',
    poku: 'Poku',
    brittle: 'brittle',
    'cucumber-js': 'Cucumber',
  }),
);

export interface OtherRunner {
  name: string;
  script: string;
  folder: string;
  advice: string;
}

/** For each project of the workspace whose tests `init` cannot set up. */
function adviceForAngular(folder: string): string[] {
  const targets = testTargetsAround(folder);
  if (targets.length === 0) return ['No angular.json with a test target was found.'];
  return targets
    .filter((target) => !usesVitest(target))
    .map((target) => {
      const runner = usesKarma(target) ? 'Karma' : printable(target.builder);
      return `${printable(target.project)} runs its tests with ${runner}, which is not supported. The builder @angular/build:unit-test is, on Vitest.`;
    });
}

export function otherRunnersOf({ commands, folder }: Package): OtherRunner[] {
  return commands.flatMap(({ program, args, script }) => {
    const found = (name: string, advice: string): OtherRunner => ({ name, script, folder, advice });
    if (program.text === 'ng' && /^t(?:est)?$/.test(args[0]?.text ?? ''))
      return adviceForAngular(folder).map((advice) => found('Angular', advice));
    if (program.text === 'karma') return found('Karma', 'Karma is not supported.');
    const name = ON_PLAIN_NODE.get(program.text);
    return name
      ? found(
          name,
          `Unless you have done so, start it with \`--import indirections/register\`, and open a context for each test with \`isolate\`. The recipe is in ${RECIPES}.`,
        )
      : [];
  });
}

/** One for each runner of each package. */
export function otherRunnersIn({ packages }: Project): OtherRunner[] {
  const all = packages
    .flatMap(otherRunnersOf)
    .sort((a, b) => Number(b.script === 'test') - Number(a.script === 'test'));
  return all.filter(
    (each) => each === all.find(({ name, folder }) => name === each.name && folder === each.folder),
  );
}

export function describeOtherRunner(
  project: Project,
  { name, script, folder, advice }: OtherRunner,
): string {
  const place = folder === project.folder ? '' : ` in ${project.show(folder)}`;
  return `${name}, the script ${printable(script)}${place}: init cannot set it up, and doctor cannot check it.\n  ${advice}`;
}
