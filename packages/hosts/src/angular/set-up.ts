// `ng test` on the Vitest builder. It reads a Vitest config only where `runnerConfig` names one.
import { binOf, findFile, glob, launchNode, NotChecked, valueOf } from '@indirections/project';
import { SCRIPT_EXTENSIONS, withoutFlags } from '@indirections/project';
import type { Answer, Host, Package, Run, Setting, Suite } from '@indirections/project';
import { attempt } from '@indirections/runtime/for-all';
import { dirname, join, readFileSync, relative, resolve } from '@indirections/runtime/for-node';
import { IS_SET_UP, withPlugin } from '../vitest/edit';
import { testTargetsAround, usesVitest, type TestTarget } from './workspace';

interface AngularSuite extends Suite {
  target: TestTarget;
  /** Whether the builder reads `file` as things are. */
  isRead: boolean;
}

const BASE_CONFIG = 'vitest-base.config';
const NEW_CONFIG = 'vitest-indirections.config.mjs';

const cliOf = (folder: string): string | undefined => binOf('@angular/cli', folder, 'ng');

function find(each: Package): Run[] {
  const targets = testTargetsAround(each.folder).filter(usesVitest);
  if (targets.length === 0) return [];
  const scripted = each
    .runsOf('ng')
    .filter(({ command }) => /^t(?:est)?$/.test(command!.args[0]?.text ?? ''));
  const holdsWorkspace = dirname(targets[0]!.file) === each.folder;
  return scripted.length === 0 && holdsWorkspace ? [{ folder: each.folder }] : scripted;
}

/** The file that a value of `runnerConfig` makes the builder read, if any. */
function configFor(target: TestTarget, given: string | boolean | undefined): string | undefined {
  const workspace = dirname(target.file);
  if (typeof given === 'string' && given !== '') return resolve(workspace, given);
  if (given === undefined || given === false) return undefined;
  return [target.root, workspace]
    .map((folder) => findFile(folder, BASE_CONFIG, SCRIPT_EXTENSIONS))
    .find(Boolean);
}

function setUpFilesOf({ target: { options }, file }: AngularSuite): string[] {
  const config = attempt(() => readFileSync(file, 'utf8')) ?? '';
  return [
    ...(options.setupFiles ?? []),
    ...(options.providersFile === undefined ? [] : [options.providersFile]),
    ...(/\b(?:setupFiles|globalSetup)\b/.test(config) ? ['the set-up of its Vitest config'] : []),
  ];
}

function suiteOf(target: TestTarget, { command }: Run): AngularSuite {
  const given = valueOf(command, '--runner-config') ?? target.options.runnerConfig;
  const read = configFor(target, given);
  const suite = {
    name: target.project,
    // A `vitest-base.config.*` that the builder does not read today must stay unread.
    file: read ?? join(dirname(target.file), NEW_CONFIG),
    root: target.sourceRoot,
    tests: glob(target.sourceRoot, ['**/*.spec.ts']),
    target,
    isRead: read !== undefined,
  };
  const unchecked =
    setUpFilesOf(suite).length > 0
      ? '`ng test` cannot be started without its set-up files. To run them too: npx indirections doctor --full'
      : undefined;
  return { ...suite, unchecked };
}

function read(run: Run): Answer<AngularSuite> {
  const all = testTargetsAround(run.folder).filter(usesVitest);
  const named = all.filter(({ project }) => run.command?.args.some(({ text }) => text === project));
  const suites = (named.length > 0 ? named : all).map((target) => suiteOf(target, run));
  return { file: all[0]!.file, suites, meaning: undefined };
}

function setUp({ project, answer, changes }: Setting<AngularSuite>): void {
  for (const { file, target, isRead } of answer.suites) {
    const workspace = dirname(target.file);
    const others = target.configurations.map(({ runnerConfig }) => configFor(target, runnerConfig));
    for (const config of [file, ...others]) {
      if (config === undefined || IS_SET_UP.test(changes.read(config) ?? '')) continue;
      const movesRoot = dirname(config) !== workspace;
      changes.edit(config, (source) =>
        withPlugin(project, { file: config, movesRoot, extendsByDefault: true }, source),
      );
    }
    if (!isRead) changes.setJson(target.file, [...target.optionsPath, 'runnerConfig'], NEW_CONFIG);
  }
}

export const angular: Host<AngularSuite> = {
  name: 'Angular',
  testModule: 'vitest',
  hasExpect: true,
  testSuffix: '.spec',
  imports: { areModules: true, needExtensions: false, dropsUnusedCode: true },
  find,
  ask: (run) =>
    cliOf(run.folder)
      ? Promise.resolve(read(run))
      : Promise.reject(new NotChecked("Angular's CLI is not installed here.", true)),
  guess: read,
  setUp,
  advice: () => [
    `in angular.json, among the options of the test target: "runnerConfig": "${NEW_CONFIG}"`,
    "in that file: import indirections from 'indirections/vitest';",
    'export default { plugins: [indirections()] };',
  ],
  describeFull: ({ suites }) => suites.flatMap(setUpFilesOf),
  async runProbes({ run }, probes) {
    const own = withoutFlags(
      run.command,
      /^--(?:no-)?(?:watch|coverage|ui|debug|list-tests)$/,
      /^--(?:include|exclude|filter|reporters|output-file)$/,
    ).slice(1);
    let output = '';
    for (const { suite, test } of probes) {
      const { project, file } = suite.target;
      const args = [
        ...['test', project, ...own.filter((word) => word !== project)],
        ...['--watch=false', '--coverage=false', '--reporters=default'],
        `--include=${relative(dirname(file), test)}`,
      ];
      output += (await launchNode(run, [cliOf(run.folder)!, ...args])).output;
    }
    return output;
  },
};
