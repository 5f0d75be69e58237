// node:test has no config, so its script is all there is to read and to edit.
import {
  binOf,
  flagsOf,
  isLocal,
  launch,
  nodeArgumentsOf,
  NotChecked,
  spelt,
  storeRoot,
  withoutSetUp,
} from '@indirections/project';
import type { Answer, Host, Run, Setting, Suite } from '@indirections/project';
import { join } from '@indirections/runtime/for-node';
import { findUncompiled, whyUnchecked } from '../node/set-up';

const ENTRY = 'indirections/node-test';
const REGISTER = 'indirections/register';

/** The flags of a script that decide how its files load. */
const LOADING =
  /^(?:-[rC]|--(?:require|import|loader|conditions|env-file|tsconfig|(?:no-)?(?:strip-types|experimental-(?!test-coverage|.*config-file).*)))$/;

interface NodeSuite extends Suite {
  setUpFiles: string[];
}

const loadingFlags = ({ command }: Run): [string, string?][] =>
  flagsOf(command!.args).flags.filter(([name]) => LOADING.test(name));

function read(run: Run): Answer<NodeSuite> {
  const file = join(run.command!.packageFolder, 'package.json');
  const loaded = loadingFlags(run).flatMap(([name, value]) =>
    /^(?:-r|--require|--import)$/.test(name) ? value! : [],
  );
  const setUpFiles = loaded.filter((name) => isLocal(name, run.folder));
  const suite = {
    file,
    root: run.folder,
    tests: [],
    setUpFiles,
    unchecked: whyUnchecked(setUpFiles, run.folder),
  };
  const words = run.command!.args.map(({ text }) => text).join(' ');
  return {
    file,
    suites: [suite],
    meaning: words.replace(/--import[= ]indirections\/(?:node-test|register) ?/g, ''),
  };
}

function setUp({ project, run: { command, folder }, changes }: Setting<NodeSuite>): void {
  const { program, args } = command!;
  if (args.some(({ text }) => text.includes(ENTRY))) return;
  const old = args.find(({ text }) => text.endsWith(REGISTER));
  // Ids stay as they are where `register` was in use.
  if (old) return changes.editScript(command!, old, (word) => word.replace(REGISTER, ENTRY));
  changes.editScript(command!, program, (word) => `${word} --import ${ENTRY}`);
  storeRoot(project, folder, changes);
}

export const nodeTest: Host<NodeSuite> = {
  name: 'node:test',
  testModule: 'node:test',
  imports: { needExtensions: true },
  find: (each) =>
    each
      .runsOf('node', 'tsx')
      .filter(({ command }) => nodeArgumentsOf(command!).some(({ text }) => text === '--test')),
  ask(run) {
    const lacksTsx = run.command!.program.text === 'tsx' && binOf('tsx', run.folder) === undefined;
    return lacksTsx
      ? Promise.reject(new NotChecked('tsx is not installed here.', true))
      : Promise.resolve(read(run));
  },
  guess: read,
  setUp,
  advice: () => [`node --import ${ENTRY} --test`],
  describeFull: ({ suites }) => suites[0]!.setUpFiles,
  async runProbes({ run }, [probe], isFull) {
    const tsx = run.command!.program.text === 'tsx' && binOf('tsx', run.folder);
    const own = spelt(loadingFlags(run));
    const flags = isFull ? own : withoutSetUp(own, run.folder);
    // By name, since the project may have a Node of its own.
    return (
      await launch(run, ['node', ...(tsx ? [tsx] : []), ...flags, '--test', probe!.test], isFull)
    ).output;
  },
  findUncompiled,
};
