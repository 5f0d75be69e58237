import { resolveSettings } from '@indirections/core';
import type { Project } from '@indirections/project';
import { attempt, quote } from '@indirections/runtime/for-all';
import { readFileSync } from '@indirections/runtime/for-node';
import { planSource } from '@indirections/swc-plugin/internal';
import { sourcesOf } from '../doctor/placing';
import type { Asked } from '../runs';

const MOST_FILES = 50;

/** Best is a function that its own file calls and does not export, which no other tool reaches. */
function likelyId(files: string[], root: string): string | undefined {
  const settings = resolveSettings({}, { root, isTestRun: true });
  const found = files.slice(0, MOST_FILES).flatMap((file) => {
    const plan = attempt(() => planSource(readFileSync(file, 'utf8'), file, settings))?.plan;
    const rows = (plan?.findings ?? [])
      .map(({ row }) => row)
      .filter((row) => !row.unguarded && row.once && !row.kind);
    return rows.map(({ name }) => ({
      id: `${plan!.table.path}:${name}`,
      isHidden: plan!.facts.calledByName.has(name) && !plan!.exportedAs.has(name),
    }));
  });
  return (found.find(({ isHidden }) => isHidden) ?? found[0])?.id;
}

/** The lines of a test to try, with an id from the project. `root` is where its ids start. */
export function firstTest(project: Project, { host, answer }: Asked, root: string): string[] {
  const id = likelyId(
    answer.suites.flatMap((suite) => sourcesOf(project, suite)),
    root,
  );
  if (id === undefined) return [];
  return [
    `import { replace } from 'indirections';`,
    '',
    `${host.testModule ? 'test' : 'it'}('my first replacement', () => {`,
    `  const replaced = replace(${quote(id)}, () => undefined);`,
    '  // Import that file, and call something that uses the function.',
    '  console.log(replaced.calls);',
    '});',
  ];
}
