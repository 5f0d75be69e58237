import { fingerprint, includedPackages, resolveSettings } from '@indirections/core';
import type { Options, Settings } from '@indirections/core';
import { shippedFile } from '@indirections/runtime/for-node';
import type { SourceMap } from '@indirections/swc-plugin/internal';
import { diskCache, NO_CACHE } from '../compiling/disk-cache';
import { addLastPlugin } from './private';
import { PROVIDED, type Provided } from './provided';
import { Transforms, type Transformed } from '../compiling/transforms';

const SHIPPED = shippedFile('.').replaceAll('\\', '/').replace(/\/$/, '');
const SET_UP = `${SHIPPED}/vitest-setup.mjs`;

interface UserConfig {
  root?: string;
  mode?: string;
  test?: { root?: string; server?: { deps?: { inline?: unknown } } };
}

interface ResolvedConfig {
  root: string;
  plugins: Plugin[];
  server: { fs: { allow: string[] } };
}

interface Vitest {
  version: string;
  config: {
    coverage: { enabled?: boolean; excludeAfterRemap?: boolean };
    inspector?: { enabled?: boolean };
    ui?: boolean;
    watch?: boolean;
  };
}

interface VitestProject {
  config: { setupFiles: string[]; browser?: { enabled?: boolean } };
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

const CONNECT_FILE = JSON.stringify(shippedFile('connect.cjs'));

/** Each test file compiles every module again. The set-up file provides `connect`, and this is for a module ahead of it. */
const LOAD_CONNECT = `global.process.getBuiltinModule("module").createRequire(${CONNECT_FILE})("./connect.cjs").connect`;

/** The plugin for Vite and Vitest. */
export default function indirections(options: Options = {}): Plugin {
  let root: string | undefined;
  let isTestRun = false;
  let env: string | undefined;
  let usesEsbuild = false;
  let isOff = false;
  let settings: Settings | undefined;
  let connect: string | undefined;
  let transforms: Transforms | undefined;
  let needsSourceText = (): boolean => true;

  const currentSettings = (): Settings =>
    (settings ??= resolveSettings(isOff ? { enabled: false } : options, { root, isTestRun, env }));

  function addGuards(source: string, id: string): Transformed {
    // Each test file reads it anew, and no stack trace needs its map.
    if (id === SET_UP) return { code: source, map: { mappings: '' } };
    transforms ??= new Transforms({
      needsSourceText: () => needsSourceText(),
      settings: currentSettings(),
      usesEsbuild,
      cached: isTestRun ? diskCache(currentSettings(), connect) : NO_CACHE,
      connect,
    });
    return transforms.addGuards(source, id);
  }

  function addRoutes(this: TransformContext, compiled: string, id: string): Transformed {
    return transforms?.addRoutes(compiled, id, () => this.getCombinedSourcemap());
  }

  const routes = { name: 'indirections:routes', enforce: 'post' as const, transform: addRoutes };

  const guards = {
    name: 'indirections',
    enforce: 'pre' as const,
    config(config: UserConfig, { command }: { command: string }): object | undefined {
      // Here the mode is only what was asked for. Every build's resolved one defaults to production.
      const isVitest = command === 'serve' && Boolean(process.env.VITEST);
      env = config.mode === 'production' && !isVitest ? config.mode : undefined;
      settings = transforms = undefined;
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
    configResolved(config: ResolvedConfig): void {
      root = config.root;
      // Under a DOM environment or in a browser, Vite serves only what is on this list.
      if (process.env.VITEST) config.server.fs.allow.push(SHIPPED);
      usesEsbuild = config.plugins.some(({ name }) => name === 'vite:esbuild');
      addLastPlugin(config.plugins, routes);
    },
    configureVitest({ project, vitest, ...more }: VitestContext): void {
      // Vitest 3 would report the file that guards are mapped to.
      if (parseInt(vitest.version) < 4) vitest.config.coverage.excludeAfterRemap = true;
      isTestRun = true;
      settings = transforms = undefined;
      const { config } = project;
      connect =
        'getBuiltinModule' in process && !config.browser?.enabled ? LOAD_CONNECT : undefined;
      // Each test file reads each module's map, half of which is that text. Stack traces and code frames read the file itself.
      needsSourceText = () => {
        const { coverage, inspector, ui, watch } = vitest.config;
        return Boolean(
          coverage.enabled ||
          inspector?.enabled ||
          ui ||
          watch ||
          config.browser?.enabled ||
          process.env.VSCODE_INSPECTOR_OPTIONS,
        );
      };
      config.setupFiles = [SET_UP, ...config.setupFiles.filter((file) => file !== SET_UP)];
      project.provide(PROVIDED, {
        setUpFiles: config.setupFiles,
        strict: currentSettings().strict,
      });
      const defineKey = more.defineCacheKeyGenerator ?? more.experimental_defineCacheKeyGenerator;
      defineKey?.(() => fingerprint(currentSettings(), needsSourceText()));
    },
    // For `doctor`, which compiles a file both ways.
    api: { turnOff: (): void => void ((isOff = true), (settings = transforms = undefined)) },
    transform: { order: 'pre', handler: addGuards },
  };
  return guards;
}
