import { resolve } from 'node:path';
import { Exit, type Command } from '../command';
import { setUpJest } from './jest';
import { setUpMocha, setUpNodeTest } from './node';
import { Project, type Outcome } from './project';
import { setUpVitest } from './vitest';

const CONTEXT_HINT =
  'For a context per test, open one with isolate() in beforeEach and restore it in afterEach.';

const RUNNERS: { name: string; setUp: (project: Project) => Outcome | undefined; hint?: string }[] =
  [
    { name: 'Jest', setUp: setUpJest },
    { name: 'Vitest', setUp: setUpVitest },
    { name: 'Mocha', setUp: setUpMocha, hint: CONTEXT_HINT },
    { name: 'node:test', setUp: setUpNodeTest, hint: CONTEXT_HINT },
  ];

function describe(outcome: Outcome): string {
  if ('ready' in outcome) return `already set up in ${outcome.ready}.`;
  if ('changed' in outcome) return `set up in ${outcome.changed}.`;
  return ['nothing was changed. ' + outcome.manual, ...outcome.lines].join('\n  ');
}

export const init: Command = {
  flags: ['root'],
  mostOperands: 0,
  run(_, { root = '.' }) {
    const project = new Project(resolve(root));
    const reports = RUNNERS.flatMap(({ name, setUp, hint }) => {
      const outcome = setUp(project);
      return outcome ? [`${name}: ${describe(outcome)}`, ...(hint ? [hint] : [])] : [];
    });
    if (reports.length > 0) {
      console.log(reports.join('\n'));
      return Exit.done;
    }
    console.error(
      'No test runner was found. Install Jest, Vitest or Mocha, or add a script that runs `node --test`, then run init again.',
    );
    return Exit.found;
  },
};
