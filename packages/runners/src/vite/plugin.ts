import { readFileSync } from 'node:fs';
import {
  COMPONENT_EXTENSION,
  fingerprint,
  includedPackages,
  resolveSettings,
  shippedFile,
} from '@indirections/core';
import type { Options, Plan, Settings } from '@indirections/core';
import { CompiledMap, editCompiled, GUARD_SOURCE, mapOf } from '@indirections/swc-plugin/internal';
import { planSource, withGuards, type SourceMap } from '@indirections/swc-plugin/internal';
import { attempt } from '@indirections/runtime/reflect';
import { dialectOf } from './dialect';
import { PROVIDED, type Provided } from './provided';

/** Vite's own queries that leave a file the module it is. */
const PLAIN_QUERY =
  /^(?:(?:v|t|import|worker_file|type|browserv|_vitest_original)(?:=[^&]*)?(?:&|$))*$/;

/** Vue may serve a component's script as a module of its own. */
const SCRIPT_QUERY = /\bvue&type=script\b/;

const SET_UP = shippedFile('vitest-setup.mjs').replaceAll('\\', '/');

interface UserConfig {
  root?: string;
  mode?: string;
  test?: { root?: string; server?: { deps?: { inline?: unknown } } };
}

interface Vitest {
  version: string;
  config: { coverage: { excludeAfterRemap?: boolean } };
}

interface VitestProject {
  config: { setupFiles: string[] };
  provide(key: string, value: Provided): void;
}

interface VitestContext {
  project: VitestProject;
  vitest: Vitest;
  defineCacheKeyGenerator?: (key: () => string) => void;
  experimental_defineCacheKeyGenerator?: (key: () => string) => void;
}

/** Fits Vite's `Plugin`, without needing the types of a peer that may be absent. */
interface Plugin {
  name: string;
  enforce: 'pre' | 'post';
}

interface TransformContext {
  getCombinedSourcemap(): SourceMap | null;
}

type Transformed = { code: string; map: object } | undefined;

function split(id: string): { filename: string; query: string } {
  const [filename = '', query = ''] = id.split('?');
  return { filename, query };
}

/** A query such as `?raw` makes another module of a file. One such as `?fresh=1` only loads it again. */
const isTheFileItself = (source: string, filename: string, query: string): boolean =>
  PLAIN_QUERY.test(query) || source === attempt(() => readFileSync(filename, 'utf8'));

/**
 * The plugins for Vite and Vitest. Guards go in ahead of all others, while the types and the
 * written names are there. Calls are routed after all others, which so see the user's own.
 */
export default function indirections(options: Options = {}): Plugin {
  let root: string | undefined;
  let isTestRun = false;
  let env: string | undefined;
  let usesEsbuild = false;
  let settings: Settings | undefined;
  /** By file, what was last planned. */
  const planned = new Map<string, Plan>();
  const wholeFiles = new Set<string>();

  const currentSettings = (): Settings =>
    (settings ??= resolveSettings(options, { root, isTestRun, env }));

  function addGuards(source: string, id: string): Transformed {
    const { filename, query } = split(id);
    if (filename.startsWith('\0') || !isTheFileItself(source, filename, query)) return undefined;
    const found = planSource(source, filename, currentSettings(), {
      dialect: dialectOf(filename, usesEsbuild),
    });
    if (!found) return void planned.delete(filename);
    planned.set(filename, found.plan);
    wholeFiles.add(id);
    const { code, stretches } = withGuards(found);
    return { code, map: mapOf(stretches, source, filename, GUARD_SOURCE) };
  }

  function addRoutes(this: TransformContext, compiled: string, id: string): Transformed {
    const { filename, query } = split(id);
    const plan = planned.get(filename);
    if (!plan) return undefined;
    const holdsScript = COMPONENT_EXTENSION.test(filename)
      ? SCRIPT_QUERY.test(query) || (wholeFiles.has(id) && !SCRIPT_QUERY.test(compiled))
      : compiled.includes(plan.text.gate);
    if (!holdsScript) return undefined;
    const map = this.getCombinedSourcemap();
    const traced = map?.mappings ? new CompiledMap(map, compiled) : undefined;
    const { code, stretches } = editCompiled(plan, compiled, traced);
    return { code, map: mapOf(stretches, compiled, filename, GUARD_SOURCE) };
  }

  const routes = { name: 'indirections:routes', enforce: 'post' as const, transform: addRoutes };

  const guards = {
    name: 'indirections',
    enforce: 'pre' as const,
    config(config: UserConfig, { command }: { command: string }): object | undefined {
      // Here the mode is only what was asked for. Every build's resolved one defaults to production.
      const isVitest = command === 'serve' && Boolean(process.env.VITEST);
      env = config.mode === 'production' && !isVitest ? config.mode : undefined;
      settings = undefined;
      const folder = config.test?.root ?? config.root;
      const packages = includedPackages(
        resolveSettings({ ...options, enabled: false }, { root: folder }),
      );
      if (!process.env.VITEST) return undefined;
      // Vitest would leave these to Node, which runs a file once for all test files of a worker.
      const inline = [...packages, /[\\/]vitest-setup\.mjs$/];
      const server =
        config.test?.server?.deps?.inline === true ? {} : { server: { deps: { inline } } };
      // Before 3.1 it has no `configureVitest` to add a file in.
      return { test: { ...server, setupFiles: [SET_UP] } };
    },
    configResolved(config: { root: string; plugins: Plugin[] }): void {
      root = config.root;
      usesEsbuild = config.plugins.some(({ name }) => name === 'vite:esbuild');
      // The function gives one plugin, so the second joins here: last but for Vite's own analysis.
      const { plugins } = config;
      const analysis = plugins.findIndex(({ name }) => /import-analysis/.test(name));
      if (!plugins.includes(routes))
        plugins.splice(analysis < 0 ? plugins.length : analysis, 0, routes);
    },
    configureVitest({ project, vitest, ...more }: VitestContext): void {
      // Vitest 3 would report the file that guards are mapped to.
      if (parseInt(vitest.version) < 4) vitest.config.coverage.excludeAfterRemap = true;
      isTestRun = true;
      settings = undefined;
      const { config } = project;
      config.setupFiles = [SET_UP, ...config.setupFiles.filter((file) => file !== SET_UP)];
      project.provide(PROVIDED, {
        setUpFiles: config.setupFiles,
        strict: currentSettings().strict,
      });
      const defineKey = more.defineCacheKeyGenerator ?? more.experimental_defineCacheKeyGenerator;
      defineKey?.(() => fingerprint(currentSettings()));
    },
    transform: { order: 'pre', handler: addGuards },
  };
  return guards;
}
