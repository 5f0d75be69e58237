import { dirname, isAbsolute } from 'node:path';
import {
  layerConfig,
  relativeRoot,
  SET_UP,
  TRANSFORM,
  type JestConfig,
} from '@indirections/hosts/jest-layers';
import { resolveForJest } from '@indirections/hosts/jest-modules';
import { Refusal, type Changes } from '../edit/changes';
import { ConfigScript } from '../edit/config-script';
import {
  findFile,
  foldersUpFrom,
  glob,
  Package,
  SCRIPT_EXTENSIONS,
  type Project,
} from '../project/project';
import type { Config, Host, Suite } from './host';
import { findJestConfigs, outlineOf, pathInJson, readJsonConfig } from './jest-configs';
import { jsonIn, onNode, rootOption } from './shared';

const IS_SET_UP =
  /^(?!\s*(?:\/\/|\*)).*(?:preset['"]?\s*:\s*['"]indirections['"]|['"]indirections\/jest(?:-config)?['"])/m;

/** With any of these, a config has a compiler of its own. */
const OWN_BUILD = ['preset', 'transform', 'projects'];

/** These make a Jest config of their own as they start. */
const WRAPPERS = ['react-scripts', 'craco', 'react-app-rewired', 'tsdx', 'dts'];

function babelConfigOf(folder: string, { root }: Project): string | undefined {
  const extensions = ['', '.json', ...SCRIPT_EXTENSIONS];
  return foldersUpFrom(folder)
    .filter((above) => above.length >= root.length)
    .map((above) => {
      const own = new Package(above);
      const inManifest = own.manifest.babel ? own.file : undefined;
      return (
        findFile(above, 'babel.config', extensions) ??
        findFile(above, '.babelrc', extensions) ??
        inManifest
      );
    })
    .find(Boolean);
}

/** With no Babel config and no tests in JavaScript, babel-jest has nothing to keep compiling. */
const lacksCompiler = (project: Project, rootDir: string): boolean =>
  rootDir === project.root &&
  babelConfigOf(rootDir, project) === undefined &&
  glob(rootDir, ['**/*.{test,spec}.{js,cjs}', '**/{__tests__,test,tests}/**/*.{js,cjs}']).length ===
    0;

/** Each project that is written in place may have a `rootDir` of its own. */
function optionsFor(project: Project, file: string): { root?: string } {
  const { rootDir, hasInline } = outlineOf(file);
  return hasInline ? { root: relativeRoot(rootDir, project.root) } : rootOption(project, rootDir);
}

/** A preset may name a transform by its place on this machine. */
function portable(value: unknown, rootDir: string): unknown {
  const shorten = (path: string): string => {
    const name = /.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/
      .exec(path)?.[1]
      ?.replace('\\', '/');
    return name && resolveForJest(name, rootDir) === path
      ? name
      : `<rootDir>/${relativeRoot(rootDir, path)}`;
  };
  const replacer = (_: string, each: unknown): unknown =>
    typeof each === 'string' &&
    isAbsolute(each) &&
    each.includes('node_modules') &&
    /\.[cm]?js$/.test(each)
      ? shorten(each)
      : each;
  return JSON.parse(JSON.stringify(value, replacer));
}

function writeLayers(
  file: string,
  path: (string | number)[],
  old: JestConfig,
  layered: JestConfig,
  changes: Changes,
): void {
  const { rootDir } = outlineOf(file);
  for (const [pattern, entry] of Object.entries(layered.transform ?? {})) {
    if (entry[0] !== TRANSFORM || entry === old.transform?.[pattern]) continue;
    changes.setJson(file, [...path, 'transform', pattern], portable(entry, rootDir));
  }
  if (layered.setupFilesAfterEnv !== old.setupFilesAfterEnv) {
    changes.addToJsonList(
      file,
      [...path, 'setupFilesAfterEnv'] as string[],
      old.setupFilesAfterEnv,
      SET_UP,
    );
  }
  if (layered.runtime !== old.runtime) changes.setJson(file, [...path, 'runtime'], layered.runtime);
  if (layered.transformIgnorePatterns !== old.transformIgnorePatterns) {
    changes.setJson(file, [...path, 'transformIgnorePatterns'], layered.transformIgnorePatterns);
  }
  layered.projects?.forEach((project, index) => {
    if (typeof project === 'string') return;
    writeLayers(
      file,
      [...path, 'projects', index],
      old.projects![index] as JestConfig,
      project,
      changes,
    );
  });
}

function setUpJson(project: Project, file: string, rootDir: string, changes: Changes): void {
  const config = readJsonConfig(file);
  if (!OWN_BUILD.some((key) => key in config) && lacksCompiler(project, rootDir)) {
    return changes.setJson(file, [...pathInJson(file), 'preset'], 'indirections');
  }
  const layered = layerConfig(config, optionsFor(project, file), dirname(file));
  writeLayers(file, pathInJson(file), config, layered, changes);
}

function withWrapper(project: Project, source: string, file: string, rootDir: string): string {
  const script = new ConfigScript(source, file);
  const object = script.resolve(script.exported);
  const isPlain = !script.isOpen(object) && !OWN_BUILD.some((key) => script.property(object, key));
  if (isPlain && lacksCompiler(project, rootDir)) {
    script.insertFirst(object, `preset: ${script.quoted('indirections')}`);
  } else {
    const { root } = optionsFor(project, file);
    script.addImport('{ withIndirections }', 'indirections/jest-config');
    script.wrap(
      script.exported,
      'withIndirections(',
      root ? `, { root: ${script.quoted(root)} })` : ')',
    );
  }
  return script.text.toString();
}

function setUp(project: Project, { file, folder, command }: Config, changes: Changes): void {
  const text = changes.read(file) ?? '';
  const { rootDir, hasProjects, hasInline } = outlineOf(file);
  if (IS_SET_UP.test(text) || (hasProjects && !hasInline)) return;
  const babelConfig = babelConfigOf(rootDir, project);
  if (
    text.includes(SET_UP) &&
    babelConfig &&
    changes.read(babelConfig)?.includes('indirections/babel')
  )
    return;
  const wrapper = new Package(folder)
    .commandsOf(...WRAPPERS)
    .find(({ args }) => args[0]?.text === 'test');
  if (wrapper && !command) throw new Refusal(`${wrapper.program.text} makes its own Jest config`);
  if (file.endsWith('.json')) setUpJson(project, file, rootDir, changes);
  else changes.edit(file, (source) => withWrapper(project, source, file, rootDir));
}

function advice(project: Project, { file }: Config): string[] {
  const { root } = optionsFor(project, file);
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

function suites(ask: (...args: string[]) => string): Suite[] {
  type Shown = { configs: { rootDir: string; roots: string[]; displayName?: { name: string } }[] };
  const { configs } = jsonIn<Shown>(ask('--showConfig'));
  return configs.map(({ rootDir, roots, displayName }) => {
    const name = configs.length > 1 ? displayName?.name : undefined;
    const selected = name === undefined ? [] : [`--selectProjects=${name}`];
    const list = (): string[] =>
      jsonIn<string[]>(ask('--listTests', '--json', ...selected)).filter((file) =>
        roots.some((root) => file.startsWith(root)),
      );
    return { name, folder: roots[0] ?? rootDir, list };
  });
}

export const jest: Host = {
  name: 'Jest',
  testModule: '@jest/globals',
  find: findJestConfigs,
  setUp,
  advice,
  invocation: (config) => onNode('jest', config, [`--config=${config.file}`, '--watchman=false']),
  suites,
  only: (files) => [
    ...['--coverage=false', '--reporters=default', '--bail=0', '--runInBand', '--forceExit'],
    ...['--runTestsByPath', ...files],
  ],
};
