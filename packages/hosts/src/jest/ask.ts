// What Jest makes of a run, from `--showConfig` and `--listTests`.
import { packageOfFile } from '@indirections/runtime/for-all';
import {
  ask,
  binOf,
  jsonIn,
  launchNode,
  NotChecked,
  valueOf,
  withoutFlags,
} from '@indirections/project';
import type { Answer, Run, Suite } from '@indirections/project';
import { dirname, relative } from '@indirections/runtime/for-node';
import type { Request, Source } from './inside';
import { isOurs } from './layers';
import { resolveForJest } from './modules';
import type { TransformEntry } from './types';

export type Transform = [
  pattern: string,
  path: string,
  options?: { compiler?: TransformEntry | false },
];

export interface ProjectConfig extends Record<string, unknown> {
  rootDir: string;
  cwd: string;
  roots: string[];
  runner: string;
  displayName?: { name: string };
  transform: Transform[];
  transformIgnorePatterns: string[];
  setupFiles: string[];
  setupFilesAfterEnv: string[];
}

export interface JestSuite extends Suite {
  /** The `rootDir` of its config file, where that has projects written in place. */
  outerRoot?: string;
  /** These two are absent where Jest could not be asked. */
  config?: ProjectConfig;
  global?: Record<string, unknown>;
}

const SAMPLES = ['js', 'jsx', 'mjs', 'cjs', 'ts', 'tsx', 'mts', 'cts', 'vue', 'css', 'svg'];

const packageIn = (path: string): string => packageOfFile(path) ?? path;

/** What compiles a file in the end, with its options. */
function compilerOf(file: string, { transform, rootDir }: ProjectConfig): unknown {
  const [, path, options] = transform.find(([pattern]) => new RegExp(pattern).test(file)) ?? [];
  if (path === undefined) return null;
  if (!isOurs(path, 'jest')) return [packageIn(path), options ?? {}];
  if (!options?.compiler) return null;
  const [name, given] = [options.compiler].flat() as [string, unknown];
  return [packageIn(resolveForJest(name, rootDir) ?? name), given ?? {}];
}

/** Jest's default, for which our preset may stand in. */
export const hasDefaultTransform = ({ transform }: ProjectConfig): boolean =>
  transform.length === 1 &&
  transform[0]![0] === '\\.[jt]sx?$' &&
  packageIn(transform[0]![1]) === 'babel-jest';

function meaningOf(config: ProjectConfig, tests: string[]): object {
  const { transform, rootDir, runtime } = config;
  const isPreset = transform.every(
    ([, path, options]) => isOurs(path, 'jest') && options?.compiler === undefined,
  );
  const files = [...SAMPLES.map((end) => `${rootDir}/src/a.${end}`), ...tests];
  const compilers = files.map(
    (file) => [relative(rootDir, file), compilerOf(file, config)] as const,
  );
  const isDefault = ([, compiler]: (typeof compilers)[number]): boolean =>
    compiler === null || JSON.stringify(compiler) === '["babel-jest",{}]';
  return {
    ...config,
    id: undefined,
    transform: isPreset || compilers.every(isDefault) ? 'default' : Object.fromEntries(compilers),
    transformIgnorePatterns: config.transformIgnorePatterns.map(
      (pattern) => /^\^\(\?!.*?\)\.\*\(\?:(.*)\)$/.exec(pattern)?.[1] ?? pattern,
    ),
    setupFilesAfterEnv: config.setupFilesAfterEnv.filter((file) => !isOurs(file, 'jest-setup')),
    runtime: typeof runtime === 'string' && /jest-runtime/.test(runtime) ? undefined : runtime,
  };
}

export function jestBin({ folder }: Run): string {
  const bin = binOf('jest', folder);
  if (bin === undefined) throw new NotChecked('Jest is not installed here.', true);
  return bin;
}

export async function askJest(run: Run): Promise<Answer<JestSuite>> {
  // With these it would wait, write a file, or list what our edit has touched.
  const own = withoutFlags(
    run.command,
    /^(?:-[of]|--(?:watch(?:All)?|watchman|json|clearCache|init|onlyChanged|onlyFailures|lastCommit))$/,
    /^--(?:outputFile|changedSince)$/,
  );
  const args = [...(run.config ? [`--config=${run.config}`] : own), '--watchman=false'];
  const jest = (...flags: string[]): ReturnType<typeof launchNode> =>
    launchNode(run, [jestBin(run), ...flags, ...args]);
  const [shown, listed] = await Promise.all([
    jest('--showConfig=true'),
    jest('--listTests=true', '--json=true'),
  ]);
  const { configs, globalConfig: global } = jsonIn<{
    configs: ProjectConfig[];
    globalConfig: { projects?: unknown[] };
  }>(shown);
  const all = jsonIn<string[]>(listed).sort();
  const named = (global.projects ?? []).filter((each) => typeof each === 'string');
  // Jest passes over a file that is no config.
  const projects = named.filter(
    (path) =>
      !/\.(?!(?:[cm]?[jt]s|json)$)\w+$/.test(path) ||
      configs.some(({ rootDir }) => rootDir === path),
  );
  const request: Request = {
    config: run.config ?? valueOf(run.command, '--config', '-c'),
    projects,
  };
  const [main, ...parts] = jsonIn<Source[]>(await ask(run, 'jest', request));
  const file = main!.file ?? `${run.folder}/package.json`;
  const hasInline = named.length < (global.projects ?? []).length;
  const suites = configs.map((config): JestSuite => {
    // Each config file gives one project, and they keep their order.
    const part = parts.find(
      ({ rootDir, file: own }) => own && [rootDir, dirname(own)].includes(config.rootDir),
    );
    if (part) parts.splice(parts.indexOf(part), 1);
    return {
      name:
        configs.length > 1
          ? (config.displayName?.name ?? (relative(run.folder, config.rootDir) || '.'))
          : undefined,
      file: part?.file ?? file,
      root: config.rootDir,
      outerRoot: !part && hasInline ? main!.rootDir : undefined,
      tests: all.filter((test) => config.roots.some((root) => test.startsWith(root))),
      unchecked:
        packageIn(config.runner) === 'jest-runner'
          ? undefined
          : `It has a runner of its own, ${packageIn(config.runner)}.`,
      config,
      global,
    };
  });
  const meaning = {
    tests: all,
    ...global,
    seed: undefined,
    projects: suites.map(({ config, tests }) => meaningOf(config!, tests)),
  };
  return { file, suites, meaning };
}
