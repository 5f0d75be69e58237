import {
  findFile,
  glob,
  Package,
  Refusal,
  SCRIPT_EXTENSIONS,
  valueOf,
} from '@indirections/project';
import type { Answer, Host, Project, Run, Setting } from '@indirections/project';
import { attempt } from '@indirections/runtime/for-all';
import {
  basename,
  dirname,
  existsSync,
  readFileSync,
  resolve,
} from '@indirections/runtime/for-node';
import { askJest, type JestSuite } from './ask';
import { babelConfigOf, editedScript, editJson, optionsFor } from './edit';
import { isOurs, rootDirOf, SET_UP, TRANSFORM } from './layers';
import { describeFull, findUncompiled, runProbes } from './probe';

const EXTENSIONS = [...SCRIPT_EXTENSIONS, '.json'];

const IS_SET_UP =
  /^(?!\s*(?:\/\/|\*)).*(?:preset['"]?\s*:\s*['"]indirections['"]|['"]indirections\/jest(?:-config)?['"])/m;

/** These make a Jest config of their own as they start. */
const WRAPPERS = ['react-scripts', 'craco', 'react-app-rewired', 'tsdx', 'dts'];

function find(each: Package, isAlone: boolean): Run[] {
  const { folder, manifest } = each;
  const scripted = each.runsOf('jest');
  const configs = glob(folder, [
    `jest{.,-}*config*{${EXTENSIONS.join()}}`,
    '{test,tests,e2e}/jest{.config,-*}.json',
  ])
    // These hold what other configs share.
    .filter((file) => !/base|common|shared|preset/.test(basename(file)));
  const isImplied =
    manifest.jest || (isAlone && each.dependsOn('jest') && scripted.length + configs.length === 0);
  return [
    ...scripted,
    ...(isImplied ? [{ folder }] : []),
    ...configs.map((config) => ({ folder, config })),
  ];
}

function guess({ folder, command, config }: Run): Answer<JestSuite> {
  const usual = findFile(folder, 'jest.config', EXTENSIONS) ?? 'package.json';
  const file = resolve(folder, config ?? valueOf(command, '--config', '-c') ?? usual);
  const text = attempt(() => readFileSync(file, 'utf8')) ?? '';
  const rootDir = /\brootDir['"]?\s*:\s*['"]([^'"]*)['"]/.exec(text)?.[1];
  const suite = { file, root: rootDirOf({ rootDir }, dirname(file)), tests: [] };
  return { file, suites: [suite], meaning: undefined };
}

function isSetUp(
  { project, changes }: Setting<JestSuite>,
  { file, root, config }: JestSuite,
): boolean {
  const text = changes.read(file) ?? '';
  if (IS_SET_UP.test(text) || config?.transform.some(([, path]) => isOurs(path, 'jest')))
    return true;
  const babelConfig = babelConfigOf(root, project);
  return (
    text.includes(SET_UP) &&
    Boolean(babelConfig && changes.read(babelConfig)?.includes('indirections/babel'))
  );
}

/** A list that a script gives takes the place of the config's. */
function mendScript({ run: { command }, changes }: Setting<JestSuite>): void {
  const { args = [] } = command ?? {};
  const flag = args.find(({ text }) =>
    /^--(?:setupFilesAfterEnv|setup-files-after-env)(?:=|$)/.test(text),
  );
  if (flag && !args.some(({ text }) => text.includes(SET_UP)))
    changes.editScript(command!, flag, (word) => `--setupFilesAfterEnv=${SET_UP} ${word}`);
}

function setUp(setting: Setting<JestSuite>): void {
  const { project, run, answer, changes } = setting;
  const wrapper = new Package(run.folder)
    .commandsOf(...WRAPPERS)
    .find(({ args }) => args[0]?.text === 'test');
  if (wrapper && !run.command)
    throw new Refusal(`${wrapper.program.text} makes its own Jest config`);
  const overriding = run.command?.args.find(({ text }) =>
    /^(?:--(?:transform|preset)(?:=|$)|(?:--config=)?\{)/.test(text),
  );
  if (overriding && !run.command!.args.some(({ text }) => text.includes('indirections')))
    throw new Refusal(
      `the script ${run.command!.script} gives Jest its transform or config as a flag`,
    );
  for (const suite of answer.suites) {
    if (isSetUp(setting, suite)) continue;
    if (!existsSync(suite.file)) throw new Refusal('it does not exist');
    if (suite.file.endsWith('.json')) editJson(project, suite, changes);
    else changes.edit(suite.file, (source) => editedScript(project, suite, source));
  }
  mendScript(setting);
}

function advice(project: Project, { file, suites }: Answer<JestSuite>): string[] {
  const { root } = optionsFor(project, suites[0]!);
  if (!file.endsWith('.json')) {
    return [
      "import { withIndirections } from 'indirections/jest-config';",
      `export default withIndirections(yourConfig${root ? `, { root: ${JSON.stringify(root)} }` : ''});`,
    ];
  }
  const entry = JSON.stringify([
    TRANSFORM,
    { compiler: 'the transform that stands here now', root },
  ]);
  return [`"transform": { "your pattern": ${entry} },`, `"setupFilesAfterEnv": ["${SET_UP}"]`];
}

export const jest: Host<JestSuite> = {
  name: 'Jest',
  testModule: '@jest/globals',
  hasExpect: true,
  imports: { needExtensions: false },
  find,
  ask: askJest,
  guess,
  setUp,
  advice,
  describeFull,
  runProbes,
  findUncompiled,
};
