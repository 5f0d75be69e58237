import {
  ask,
  binOf,
  findFile,
  isLocal,
  jsonIn,
  launchNode,
  NotChecked,
  storeRoot,
  valueOf,
} from '@indirections/project';
import { withoutFlags, withoutSetUp } from '@indirections/project';
import type { Answer, Host, Package, Run, Setting, Suite, Trial } from '@indirections/project';
import { isOutside } from '@indirections/runtime/for-all';
import { join, relative, resolve } from '@indirections/runtime/for-node';
import { findUncompiled, whyUnchecked } from '../node/set-up';
import { addEntry, ENTRY } from './edit';
import type { MochaOptions } from './private';

interface MochaSuite extends Suite {
  options: MochaOptions;
}

const EXTENSIONS = ['.cjs', '.js', '.mjs', '.yaml', '.yml', '.jsonc', '.json'];

const listOf = (value: unknown): string[] => [value ?? []].flat().map(String);
const hasFlag = ({ command }: Run, flag: string): boolean =>
  command?.args.some(({ text }) => text === flag) === true;

/** As Node's flags. Mocha passes these on. */
const nodeFlagsIn = (options: MochaOptions): string[] => [
  ...listOf(options['node-option']).map((option) => `--${option}`),
  ...['import', 'loader', 'experimental-loader'].flatMap((name) =>
    listOf(options[name]).map((value) => `--${name}=${value}`),
  ),
  ...Object.keys(options).flatMap((name) =>
    /^(?:no-)?experimental-/.test(name) && options[name] === true ? `--${name}` : [],
  ),
];

const setUpIn = (options: MochaOptions): string[] => [
  ...['require', 'file'].flatMap((name) => listOf(options[name])),
  ...nodeFlagsIn(options).flatMap((flag) => /^--(?:import|require)=(.*)/.exec(flag)?.[1] ?? []),
];

function find(each: Package, isAlone: boolean): Run[] {
  const scripted = each.runsOf('mocha', 'ts-mocha');
  const isImplied =
    findFile(each.folder, '.mocharc', EXTENSIONS) ?? (isAlone && each.dependsOn('mocha'));
  return scripted.length === 0 && isImplied ? [{ folder: each.folder }] : scripted;
}

function answerFor(run: Run, found: string | undefined, options: MochaOptions): Answer<MochaSuite> {
  const { folder, command } = run;
  const own = hasFlag(run, '--no-config') ? undefined : (valueOf(command, '--config') ?? found);
  const file = resolve(folder, own ?? 'package.json');
  const unchecked = whyUnchecked(setUpIn(options), folder);
  const meaning = {
    ...options,
    require: listOf(options.require).filter((name) => name !== ENTRY),
    r: undefined,
  };
  return { file, suites: [{ file, root: folder, tests: [], unchecked, options }], meaning };
}

function binFor({ folder, command }: Run): string {
  const bin = binOf(command?.program.text ?? 'mocha', folder);
  if (bin === undefined) throw new NotChecked('Mocha is not installed here.', true);
  return bin;
}

async function askMocha(run: Run): Promise<Answer<MochaSuite>> {
  binFor(run);
  const args = (run.command?.args ?? []).map(({ text }) => text);
  const { found, options } = jsonIn<{ found?: string; options: MochaOptions }>(
    await ask(run, 'mocha', { args }),
  );
  return answerFor(run, found, options);
}

function setUp({ project, run, answer, changes }: Setting<MochaSuite>): void {
  const { command, folder } = run;
  // Mocha merges package.json into any other config, so that hides none.
  const file = isOutside(relative(project.root, answer.file))
    ? join(folder, 'package.json')
    : answer.file;
  const isInScript = file.endsWith('package.json') && hasFlag(run, '--no-package');
  const words = [
    ...setUpIn(answer.suites[0]!.options),
    ...(command?.args ?? []).map(({ text }) => text),
  ];
  const named = [...words, isInScript ? '' : changes.read(file)].join(' ');
  // Ids stay as they are where it was set up by hand, or `register` was in use.
  const wasInUse = [...words, changes.original(file)].join(' ').includes('indirections/');
  if (!wasInUse) storeRoot(project, folder, changes);
  if (named.includes(ENTRY)) return;
  if (isInScript)
    changes.editScript(command!, command!.program, (word) => `${word} --require ${ENTRY}`);
  else addEntry(file, changes);
}

/** Without the config, whose files Mocha would load beside the one that it is given. */
function bareFlags({ run: { folder }, answer }: Trial<MochaSuite>): string[] {
  const { options } = answer.suites[0]!;
  const packages = listOf(options.require).filter((name) => !isLocal(name, folder));
  return [
    ...['--no-config', '--no-package', ...packages.map((name) => `--require=${name}`)],
    ...withoutSetUp(nodeFlagsIn(options), folder).map((flag) => `--node-option=${flag.slice(2)}`),
  ];
}

export const mocha: Host<MochaSuite> = {
  name: 'Mocha',
  imports: { needExtensions: true },
  find,
  ask: askMocha,
  guess: (run) => answerFor(run, findFile(run.folder, '.mocharc', EXTENSIONS), {}),
  setUp,
  advice: () => [`require: ['${ENTRY}']`],
  describeFull: ({ suites: [suite] }) => [
    ...setUpIn(suite!.options).filter((name) => isLocal(name, suite!.root)),
    'the root hooks and the top-level code of your test files',
  ],
  async runProbes(trial, [probe], isFull) {
    const { run } = trial;
    const own = withoutFlags(
      run.command,
      /^(?:-[wi]|--watch|--invert|--inspect.*)$/,
      /^(?:-[gfRO]|--f?grep|--reporter(?:-options?)?)$/,
    );
    const whole = [...own, '--no-watch', '--no-bail', '--no-invert', '--grep=indirections-doctor'];
    const flags = [...(isFull ? whole : bareFlags(trial)), '--reporter=spec', '--exit'];
    return (await launchNode(run, [binFor(run), ...flags, probe!.test], isFull)).output;
  },
  findUncompiled,
};
