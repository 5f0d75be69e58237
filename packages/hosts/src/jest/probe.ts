// Runs throwaway tests under a config that is made from what Jest has resolved. So it holds the
// script's flags, and no pattern or filter of the project's can bring other tests in.
import { ask, jsonIn, launchNode, type Probe, type Trial } from '@indirections/project';
import { escapeRegExp } from '@indirections/runtime/for-all';
import { dirname, join, relative } from '@indirections/runtime/for-node';
import { failingOnlyWithGuards } from '../common/uncompiled';
import { jestBin, type JestSuite, type ProjectConfig } from './ask';
import type { Request } from './inside';
import { isOurs } from './layers';

/** What decides how a file is found, compiled and loaded. */
const LOADING = `rootDir transformIgnorePatterns moduleDirectories moduleFileExtensions modulePaths resolver runtime
  extensionsToTreatAsEsm haste globals injectGlobals testRunner cacheDirectory modulePathIgnorePatterns automock resetModules`;

/** What runs code of the user's. */
const SETTING_UP =
  'setupFiles setupFilesAfterEnv testEnvironment testEnvironmentOptions globalSetup globalTeardown';

const pick = (from: Record<string, unknown>, keys: string): object =>
  Object.fromEntries(
    keys.split(/\s+/).flatMap((key) => (from[key] == null ? [] : [[key, from[key]]])),
  );

function configFor({ suite: { config, global }, test }: Probe<JestSuite>, isFull: boolean): object {
  const { transform, moduleNameMapper, setupFilesAfterEnv } = config!;
  return {
    ...pick(config!, LOADING),
    ...(isFull
      ? { ...pick(global!, SETTING_UP), ...pick(config!, SETTING_UP) }
      : { setupFilesAfterEnv: setupFilesAfterEnv.filter((file) => isOurs(file, 'jest-setup')) }),
    transform: Object.fromEntries(
      transform.map(([pattern, path, options]) => [pattern, [path, options ?? {}]]),
    ),
    moduleNameMapper: Object.fromEntries(moduleNameMapper as [string, unknown][]),
    testRegex: `^${escapeRegExp(test)}$`,
    roots: [...new Set([...config!.roots, dirname(test)])],
    testPathIgnorePatterns: [],
    displayName: test,
  };
}

export function runProbes(
  { run, journal }: Trial<JestSuite>,
  probes: Probe<JestSuite>[],
  isFull: boolean,
): Promise<string> {
  const file = join(run.folder, `indirections-doctor-${process.pid}.json`);
  const configs = probes.map((probe) => configFor(probe, isFull));
  const text = JSON.stringify(configs.length === 1 ? configs[0] : { projects: configs });
  const flags = [`--config=${file}`, '--watchman=false', '--runInBand', '--forceExit'];
  return journal.withFiles(
    { [file]: text },
    async () => (await launchNode(run, [jestBin(run), ...flags], isFull)).output,
  );
}

export const describeFull = ({ suites }: { suites: JestSuite[] }): string[] =>
  suites.flatMap(({ config, global, root }) =>
    [
      global?.globalSetup,
      config?.globalSetup,
      config?.setupFiles,
      config?.setupFilesAfterEnv,
      global?.globalTeardown,
      config?.globalTeardown,
    ]
      .flat()
      .flatMap((file) =>
        typeof file === 'string' && !isOurs(file, 'jest-setup') ? relative(root, file) : [],
      ),
  );

const withoutGuards = (config: ProjectConfig): object => ({
  ...config,
  transform: config.transform.map(([pattern, path, options]) => [
    pattern,
    path,
    isOurs(path, 'jest') ? { ...options, enabled: false } : options,
  ]),
});

export const findUncompiled = (
  { run }: Trial<JestSuite>,
  { config }: JestSuite,
  sample: string[],
): Promise<Record<string, string>> =>
  failingOnlyWithGuards(sample, async (files, hasGuards) => {
    const request: Request = { projectConfig: hasGuards ? config! : withoutGuards(config!), files };
    return jsonIn(await ask(run, 'jest', request));
  });
