// Works out a Jest config's transforms with guards around them. `init` writes the same into JSON.
import { includedPackages, relativeRoot, resolveSettings, type Options } from '@indirections/core';
import { escapeRegExp, IndirectionsError, quote } from '@indirections/runtime/for-all';
import { createRequire, resolve } from '@indirections/runtime/for-node';
import { resolveForJest, unwrapDefault, withRootDir } from './modules';
import type { TransformEntry } from './types';

export interface JestConfig {
  rootDir?: string;
  preset?: string | null;
  runtime?: string;
  transform?: Record<string, TransformEntry>;
  transformIgnorePatterns?: string[];
  setupFilesAfterEnv?: string[];
  projects?: (string | JestConfig)[];
}

export const TRANSFORM = 'indirections/jest';
export const SET_UP = 'indirections/jest-setup';
const RUNTIME = 'indirections/jest-runtime';

const JEST_DEFAULT: Record<string, TransformEntry> = { '\\.[jt]sx?$': 'babel-jest' };

/** Node runs these as they are, so a config need not name a transform for them. */
const PLAIN_SCRIPTS = '\\.[cm]?js$';

const SAMPLES = ['js', 'jsx', 'mjs', 'cjs', 'ts', 'tsx', 'mts', 'cts', 'vue', 'svelte'].map(
  (extension) => `/project/src/a.${extension}`,
);

/** A pattern may also name a folder, which no sample is in. */
const isForScripts = (pattern: string): boolean =>
  SAMPLES.some((file) => new RegExp(pattern).test(file)) ||
  (!pattern.includes('(?!') && /\b[cm]?[jt]sx?\b|[jt][\])]s/.test(pattern));

export const isOurs = (path: string, entry: string): boolean =>
  new RegExp(`indirections[\\\\/](?:dist[\\\\/])?${entry}(?:\\.[cm]js)?$`).test(path);

function presetOf({ preset }: JestConfig, rootDir: string): JestConfig {
  if (!preset) return {};
  const name = withRootDir(preset, rootDir);
  const inFolder = ['.json', '.js', '.cjs', '.mjs', ''].map((end) => `${name}/jest-preset${end}`);
  const file = [...inFolder, ...(/^\.|^\/|^\w:/.test(name) ? [name] : [])]
    .map((request) => resolveForJest(request, rootDir))
    .find(Boolean);
  if (file !== undefined) return unwrapDefault(createRequire(file)(file));
  throw new IndirectionsError(
    `The Jest preset ${quote(preset)} was not found from ${quote(rootDir)}. Install it, or correct its name.`,
  );
}

function layered(entry: TransformEntry, options: Options): TransformEntry {
  const [name, given] = typeof entry === 'string' ? [entry] : entry;
  if (!isOurs(name, 'jest')) return [TRANSFORM, { compiler: entry, ...options }];
  return Object.values(options).some((value) => value !== undefined)
    ? [TRANSFORM, { ...options, ...(given as object) }]
    : entry;
}

const toPattern = (name: string): string => name.split('*').map(escapeRegExp).join('[^/]*');

/** Jest must hand the transform the packages that `include` opts in. */
export function ignoringLess(patterns: string[], options: Options, rootDir?: string): string[] {
  const included = includedPackages(
    resolveSettings({ ...options, enabled: false }, { root: rootDir }),
  );
  if (included.length === 0) return patterns;
  const spared = `^(?!.*/node_modules/(?:${included.map(toPattern).join('|')})/)`;
  return patterns.map((pattern) =>
    pattern.includes('node_modules') && !pattern.startsWith(spared)
      ? `${spared}.*(?:${pattern})`
      : pattern,
  );
}

export const IGNORED_BY_JEST = ['/node_modules/', '\\.pnp\\.[^\\/]+$'];

function withLayers(config: JestConfig, options: Options, rootDir: string): JestConfig {
  const preset = presetOf(config, rootDir);
  // Jest puts a config's own patterns first, and lets them win.
  const merged = { ...config.transform, ...preset.transform, ...config.transform };
  const entries = Object.entries((config.transform ?? preset.transform) ? merged : JEST_DEFAULT);
  const transform = Object.fromEntries(
    entries.map(([pattern, entry]) => [
      pattern,
      isForScripts(pattern) ? layered(entry, options) : entry,
    ]),
  );
  const isTransformed = (file: string): boolean =>
    entries.some(([pattern]) => new RegExp(pattern).test(file));
  if (!['js', 'cjs', 'mjs'].every((extension) => isTransformed(`/project/src/a.${extension}`))) {
    transform[PLAIN_SCRIPTS] = [TRANSFORM, { compiler: false, ...options }];
  }
  const own = config.setupFilesAfterEnv ?? [];
  const isSetUp = [...(preset.setupFilesAfterEnv ?? []), ...own].some((file) =>
    isOurs(file, 'jest-setup'),
  );
  const ignored =
    config.transformIgnorePatterns ?? preset.transformIgnorePatterns ?? IGNORED_BY_JEST;
  const transformIgnorePatterns = ignoringLess(ignored, options, rootDir);
  return {
    ...config,
    transform,
    ...(!(config.runtime ?? preset.runtime) &&
      options.reuseScripts !== false && { runtime: RUNTIME }),
    ...(!isSetUp && { setupFilesAfterEnv: [SET_UP, ...own] }),
    ...(transformIgnorePatterns !== ignored && { transformIgnorePatterns }),
  };
}

export const rootDirOf = ({ rootDir = '.' }: JestConfig, folder: string): string =>
  resolve(folder, withRootDir(rootDir, folder));

/** `folder` is where the config file is. Projects that have config files of their own are left. */
export function layerConfig(
  config: JestConfig,
  options: Options,
  folder: string,
  cwd = process.cwd(),
): JestConfig {
  const rootDir = rootDirOf(config, folder);
  if (!config.projects?.length) return withLayers(config, options, rootDir);
  const root = options.root === undefined ? undefined : resolve(rootDir, options.root);
  const projects = config.projects.map((project) => {
    if (typeof project === 'string') return project;
    // Jest takes a plain path here from the working folder.
    const own = resolve(cwd, withRootDir(project.rootDir ?? '<rootDir>', folder));
    return withLayers(
      project,
      root === undefined || root === own
        ? { ...options, root: undefined }
        : { ...options, root: relativeRoot(own, root) },
      own,
    );
  });
  return { ...config, projects };
}
