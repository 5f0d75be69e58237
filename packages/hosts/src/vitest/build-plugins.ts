// The plugins of one resolved config: one notes each file's text ahead of all others, and one writes guards after them.
import { fingerprint, type Settings } from '@indirections/core';
import { IS_SWITCHED_OFF } from '@indirections/runtime/for-all';
import { shippedFile } from '@indirections/runtime/for-node';
import type { SourceMap } from '@indirections/swc-plugin/internal';
import { diskCache, NO_CACHE } from '../compiling/disk-cache';
import { Transforms, type Transformed } from '../compiling/transforms';
import type { OwnPlugins } from './private';
import { PROVIDED, type Provided } from './provided';
import { hideRequiredGuards } from './required-coverage';
import type { Plugin } from './vite-plugin';

export const SHIPPED: string = shippedFile('.').replaceAll('\\', '/').replace(/\/$/, '');
export const SET_UP = `${SHIPPED}/vitest-setup.mjs`;

interface Vitest {
  version: string;
  coverageProvider?: unknown;
  config: {
    coverage: { enabled?: boolean; provider?: string; excludeAfterRemap?: boolean };
    inspector?: { enabled?: boolean };
    ui?: boolean;
    watch?: boolean;
  };
}

interface VitestProject {
  config: {
    setupFiles: string[];
    browser?: { enabled?: boolean };
    experimental?: { viteModuleRunner?: boolean };
  };
  provide(key: string, value: Provided): void;
}

interface VitestContext {
  project: VitestProject;
  vitest: Vitest;
  defineCacheKeyGenerator?: (key: () => string) => void;
  experimental_defineCacheKeyGenerator?: (key: () => string) => void;
}

interface TransformContext {
  getCombinedSourcemap(): SourceMap | null;
}

const CONNECT_FILE = JSON.stringify(shippedFile('connect.cjs'));

/** Each test file compiles every module again. The set-up file provides `connect`, and this is for a module ahead of it. */
const LOAD_CONNECT = `global.process.getBuiltinModule("module").createRequire(${CONNECT_FILE})("./connect.cjs").connect`;

const NO_MODULE_RUNNER =
  "Under Vitest's `experimental.viteModuleRunner: false`, Node loads each file and no Vite plugin sees it. " +
  "Turn that option back on, or add `execArgv: ['--import', 'indirections/register']` under `test`.";

/** Each test file reads each module's map, half of which is the source's text. Stack traces and code frames read the file itself. */
function needsSourceText({ project, vitest }: VitestContext): boolean {
  const { coverage, inspector, ui, watch } = vitest.config;
  const isWatched = inspector?.enabled || ui || watch || process.env.VSCODE_INSPECTOR_OPTIONS;
  return Boolean(coverage.enabled || project.config.browser?.enabled || isWatched);
}

interface Build {
  settings: Settings;
  isTestRun: boolean;
  takesChunks: boolean;
}

export function pluginsFor({ settings, isTestRun, takesChunks }: Build): OwnPlugins<Plugin> {
  let context: VitestContext | undefined;
  let transforms: Transforms | undefined;

  function newTransforms(): Transforms {
    const isInNode = context && !context.project.config.browser?.enabled;
    const connect = isInNode && 'getBuiltinModule' in process ? LOAD_CONNECT : undefined;
    return new Transforms({
      needsSourceText: () => !context || needsSourceText(context),
      settings,
      takesChunks,
      cached: isTestRun ? diskCache(settings, connect) : NO_CACHE,
      connect,
    });
  }

  function noteSource(source: string, id: string): Transformed {
    // Vitest makes its provider after `configureVitest`, and before it compiles a file.
    if (context) hideRequiredGuards(context.vitest.coverageProvider, context.project, settings);
    // Each test file reads it anew, and no stack trace needs its map.
    if (id === SET_UP) return { code: source, map: { mappings: '' } };
    (transforms ??= newTransforms()).noteSource(source, id);
    return undefined;
  }

  function noteUncounted(this: TransformContext, code: string, id: string): void {
    const { enabled, provider } = context?.vitest.config.coverage ?? {};
    if (enabled && provider === 'istanbul')
      transforms?.noteUncounted(code, id, () => this.getCombinedSourcemap());
  }

  function addGuards(this: TransformContext, compiled: string, id: string): Transformed {
    return transforms?.addGuards(compiled, id, () => this.getCombinedSourcemap());
  }

  function configureVitest(given: VitestContext): void {
    [context, transforms] = [given, undefined];
    const { project, vitest } = given;
    // Vitest 3 would report the file that guards are mapped to.
    if (parseInt(vitest.version) < 4 && settings.enabled)
      vitest.config.coverage.excludeAfterRemap = true;
    const { config } = project;
    config.setupFiles = [SET_UP, ...config.setupFiles.filter((file) => file !== SET_UP)];
    project.provide(PROVIDED, {
      setUpFiles: config.setupFiles,
      settings,
      guardRequiredFile: shippedFile('vitest-require.cjs'),
      countsWithV8:
        vitest.config.coverage.enabled === true && vitest.config.coverage.provider === 'v8',
      isSwitchedOff: IS_SWITCHED_OFF,
      whyNoGuards: config.experimental?.viteModuleRunner === false ? NO_MODULE_RUNNER : undefined,
    });
    const defineKey = given.defineCacheKeyGenerator ?? given.experimental_defineCacheKeyGenerator;
    defineKey?.(() => fingerprint(settings, needsSourceText(given)));
  }

  /** For `doctor`, which compiles a file both ways. */
  function turnOff(): void {
    [settings, transforms] = [{ ...settings, enabled: false }, undefined];
  }

  const first = {
    name: 'indirections',
    enforce: 'pre' as const,
    configureVitest,
    api: { turnOff },
    transform: { order: 'pre', handler: noteSource },
  };
  const last = {
    name: 'indirections:last',
    enforce: 'post' as const,
    transform: { order: 'post', handler: addGuards },
  };
  const beforeCoverage = {
    name: 'indirections:before-coverage',
    enforce: 'post' as const,
    transform: noteUncounted,
  };
  return { first, beforeCoverage, last };
}
