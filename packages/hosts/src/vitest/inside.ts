// Asks the project's Vitest through its Node interface.
import { createRequire, join, pathToFileURL, resolve } from '@indirections/runtime/for-node';
import type * as Node from 'vitest/node';
import { failuresOf, serve } from '../common/inside';
import { isWrittenInPlace } from './private';
import { watchForUnmapped } from './unmapped';

export interface Request {
  args: string[];
  /** Throwaway tests to run, by project. */
  probes?: { name: string; test: string }[];
  isFull?: boolean;
  compile?: { name: string; files: string[]; hasGuards: boolean };
}

export interface Described {
  name: string;
  root: string;
  /** Absent for a folder without a config, and for a project that is written in place. */
  file: string | undefined;
  isInPlace: boolean;
  hasPlugin: boolean;
  tests: string[];
  setUp: string[];
  meaning: unknown;
}

const isOurs = (text: unknown): boolean =>
  /vitest-setup\\?\.mjs|^indirections\b/.test(String(text));

const pluginsOf = ({ vite }: Node.TestProject): readonly { name: string; api?: unknown }[] =>
  vite.config.plugins;

/** As JSON, less what we add to its lists. */
function plain(value: unknown, outer: unknown[] = []): unknown {
  if (value instanceof RegExp) return String(value);
  if (typeof value !== 'object' || value === null || outer.includes(value))
    return typeof value === 'object' ? null : value;
  const inner = (each: unknown): unknown => plain(each, [...outer, value]);
  if (Array.isArray(value))
    return value.map(inner).filter((each) => typeof each !== 'string' || !isOurs(each));
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, inner(each)]));
}

function describe(vitest: Node.Vitest, project: Node.TestProject, tests: string[]): Described {
  const { config, serializedConfig, vite, name } = project;
  const { sequence, coverage } = serializedConfig;
  const globalSetup = [config.globalSetup ?? []].flat();
  const meaning = {
    ...serializedConfig,
    sequence: { ...sequence, seed: undefined },
    coverage: { ...coverage, excludeAfterRemap: undefined },
    // We add to these, and the first is made for each start.
    ...{ api: undefined, server: undefined, deps: undefined, config: undefined },
    globalSetup,
    alias: vite.config.resolve.alias,
    plugins: pluginsOf(project).map((plugin) => plugin.name),
    tests,
  };
  const listed: unknown[] = Reflect.get(vitest.config, 'projects') ?? [];
  const roots = listed.flatMap((each) => {
    const { root, test } = each as { root?: string; test?: { root?: string } };
    return typeof each === 'string' ? [] : resolve(vitest.config.root, test?.root ?? root ?? '.');
  });
  return {
    name,
    root: resolve(config.root),
    file: vite.config.configFile && resolve(vite.config.configFile),
    isInPlace: isWrittenInPlace(project) ?? roots.includes(resolve(config.root)),
    hasPlugin: pluginsOf(project).some((plugin) => plugin.name === 'indirections'),
    tests,
    setUp: [vitest.config.globalSetup ?? [], globalSetup, config.setupFiles]
      .flat()
      .filter((file) => !isOurs(file)),
    meaning: plain(meaning),
  };
}

async function runProbes(vitest: Node.Vitest, { probes = [], isFull }: Request): Promise<void> {
  for (const { config } of [vitest, vitest.getRootProject(), ...vitest.projects]) {
    Object.assign(config, {
      testNamePattern: undefined,
      tagsFilter: undefined,
      shard: undefined,
      bail: 0,
      retry: 0,
    });
    if (isFull) continue;
    Object.assign(config, {
      globalSetup: [],
      setupFiles: config.setupFiles.filter(isOurs),
      snapshotSerializers: [],
    });
    // An environment of the project's may make a database.
    if (!config.browser.enabled) config.environment = 'node';
  }
  await vitest.init();
  await vitest.runTestSpecifications(
    probes.map(({ name, test }) => vitest.getProjectByName(name).createSpecification(test)),
  );
}

export interface Compiled {
  failures: Record<string, string>;
  /** The plugins that gave no source map. */
  unmapped: string[];
}

async function compileIn(
  project: Node.TestProject,
  { files, hasGuards }: NonNullable<Request['compile']>,
): Promise<Compiled> {
  for (const { name, api } of hasGuards ? [] : pluginsOf(project))
    if (name === 'indirections') (api as { turnOff(): void } | undefined)?.turnOff();
  const unmapped = watchForUnmapped(pluginsOf(project), files);
  const failures = await failuresOf(files, (file) =>
    project.vite.transformRequest(file, { ssr: true }),
  );
  return { failures, unmapped: [...unmapped] };
}

await serve(async (request: Request) => {
  Object.assign(process.env, {
    TEST: 'true',
    VITEST: 'true',
    NODE_ENV: process.env.NODE_ENV ?? 'test',
  });
  const entry = createRequire(join(process.cwd(), '_')).resolve('vitest/node');
  const { createVitest, parseCLI } = (await import(pathToFileURL(entry).href)) as typeof Node;
  const { options, filter } = parseCLI(['vitest', ...request.args], { allowUnknownOptions: true });
  const vitest = await createVitest('test', {
    ...options,
    ...{ watch: false, run: true, ui: false, api: false, cache: false, reporters: ['default'] },
    coverage: { enabled: false },
    typecheck: { enabled: false },
  });
  try {
    if (request.probes) return (await runProbes(vitest, request), {});
    if (request.compile)
      return await compileIn(vitest.getProjectByName(request.compile.name), request.compile);
    const all = await vitest.globTestSpecifications(filter);
    const testsOf = (project: Node.TestProject): string[] =>
      all.flatMap((each) => (each.project === project ? resolve(each.moduleId) : [])).sort();
    const { configFile } = vitest.vite.config;
    const projects = vitest.projects.map((project) => describe(vitest, project, testsOf(project)));
    return { file: configFile && resolve(configFile), root: resolve(vitest.config.root), projects };
  } finally {
    // A global teardown runs here, and a plugin may never finish.
    await Promise.race([
      vitest.close(),
      new Promise((done) => setTimeout(done, request.isFull ? 60_000 : 2000)),
    ]);
  }
});
