// Adds us to a Jest config, which is JSON or code.
import { packageOfFile } from '@indirections/runtime/for-all';
import { readJsonFile, relativeRoot } from '@indirections/core';
import {
  ConfigScript,
  findFile,
  foldersUpFrom,
  glob,
  Package,
  rootOption,
} from '@indirections/project';
import { SCRIPT_EXTENSIONS, type Changes, type Project } from '@indirections/project';
import { basename, dirname, isAbsolute } from '@indirections/runtime/for-node';
import { hasDefaultTransform, type JestSuite } from './ask';
import { layerConfig, SET_UP, TRANSFORM, type JestConfig } from './layers';
import { resolveForJest } from './modules';

/** With any of these, a config has a compiler of its own. */
const OWN_BUILD = ['preset', 'transform', 'projects'];

const pathInJson = (file: string): string[] => (basename(file) === 'package.json' ? ['jest'] : []);

function readJsonConfig(file: string): JestConfig {
  const content = readJsonFile(file) as JestConfig & { jest?: JestConfig };
  return (pathInJson(file).length > 0 ? content.jest : content) ?? {};
}

export function babelConfigOf(folder: string, { root }: Project): string | undefined {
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
const lacksCompiler = (project: Project, { root, config, tests }: JestSuite): boolean =>
  root === project.root &&
  (!config || hasDefaultTransform(config)) &&
  babelConfigOf(root, project) === undefined &&
  !(config ? tests : glob(root, ['**/*.{test,spec}.*', '**/{__tests__,test,tests}/**'])).some(
    (file) => /\.c?js$/.test(file),
  );

/** Each project that is written in place may have a `rootDir` of its own. */
export const optionsFor = (project: Project, { root, outerRoot }: JestSuite): { root?: string } =>
  outerRoot === undefined
    ? rootOption(project, root)
    : { root: relativeRoot(outerRoot, project.root) };

/** A preset may name a transform by its place on this machine. */
function portable(value: unknown, rootDir: string): unknown {
  const shorten = (path: string): string => {
    const name = packageOfFile(path);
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
  suite: JestSuite,
  path: (string | number)[],
  old: JestConfig,
  layered: JestConfig,
  changes: Changes,
): void {
  const { file, outerRoot: rootDir = suite.root } = suite;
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
      suite,
      [...path, 'projects', index],
      old.projects![index] as JestConfig,
      project,
      changes,
    );
  });
}

export function editJson(project: Project, suite: JestSuite, changes: Changes): void {
  const { file } = suite;
  const config = readJsonConfig(file);
  if (!OWN_BUILD.some((key) => key in config) && lacksCompiler(project, suite)) {
    return changes.setJson(file, [...pathInJson(file), 'preset'], 'indirections');
  }
  const layered = layerConfig(config, optionsFor(project, suite), dirname(file), suite.config?.cwd);
  writeLayers(suite, pathInJson(file), config, layered, changes);
}

export function editedScript(project: Project, suite: JestSuite, source: string): string {
  const script = new ConfigScript(source, suite.file);
  const object = script.resolve(script.exported);
  const isPlain = !script.isOpen(object) && !OWN_BUILD.some((key) => script.property(object, key));
  if (isPlain && !script.mayChangeLater && lacksCompiler(project, suite)) {
    script.insertFirst(object, `preset: ${script.quoted('indirections')}`);
  } else {
    const { root } = optionsFor(project, suite);
    script.addImport('{ withIndirections }', 'indirections/jest-config');
    script.wrapExport('withIndirections(', root ? `, { root: ${script.quoted(root)} })` : ')');
  }
  return script.text.toString();
}
