// The object that stands in the user's config. It keeps no state, since a test build and a release
// build may use it at the same moment. Each resolved config gets plugins of its own in its place.
import { includedPackages, resolveSettings, type Options, type Settings } from '@indirections/core';
import { guardFile } from '@indirections/swc-plugin/internal';
import { pluginsFor, SET_UP, SHIPPED } from './build-plugins';
import { isServingAngular, isServingVitest, putInPlace } from './private';

/** Fits Vite's `Plugin`, without needing the types of a peer that may be absent. */
export interface Plugin {
  name: string;
  enforce: 'pre' | 'post';
}

interface UserConfig {
  root?: string;
  mode?: string;
  test?: { root?: string; server?: { deps?: { inline?: unknown } } };
}

/** What the `config` hook leaves for `configResolved`. Vite copies unknown keys to the resolved config. */
interface Noted {
  /** The mode is `production` because it was asked for. Every build's resolved mode defaults to that. */
  indirectionsAskedForProduction?: boolean;
}

interface ResolvedConfig extends Noted {
  root: string;
  command: string;
  plugins: Plugin[];
  server: { fs: { allow: string[] } };
}

interface HookContext {
  environment?: { config: Noted & { inlineConfig?: UserConfig } };
}

function configForVitest({ test, root }: UserConfig, options: Options): object {
  const settings = resolveSettings({ ...options, enabled: false }, { root: test?.root ?? root });
  // Vitest would leave these to Node, which runs a file once for all test files of a worker.
  const inline = [...includedPackages(settings), /[\\/]vitest-setup\.mjs$/];
  const server = test?.server?.deps?.inline === true ? {} : { server: { deps: { inline } } };
  // Before 3.1 it has no `configureVitest` to add a file in.
  return { test: { ...server, setupFiles: [SET_UP] } };
}

/**
 * Vite calls no `configResolved` for a plugin in `build.rollupOptions.plugins` or from `applyToEnvironment`.
 * There these hooks stay in use, and write guards and routes at once.
 */
function hooksOutsideTheList(options: Options): object {
  function settingsIn({ environment }: HookContext, announces: 'now' | 'elsewhere'): Settings {
    const { indirectionsAskedForProduction, inlineConfig } = environment?.config ?? {};
    const isForProduction = indirectionsAskedForProduction || inlineConfig?.mode === 'production';
    return resolveSettings(options, { env: isForProduction ? 'production' : undefined, announces });
  }
  return {
    buildStart(this: HookContext): void {
      settingsIn(this, 'now');
    },
    transform(this: HookContext, source: string, id: string): object | undefined {
      return /^\0|\?/.test(id) ? undefined : guardFile(source, id, settingsIn(this, 'elsewhere'));
    },
  };
}

export function vitePlugin(options: Options, { servesBuilds }: { servesBuilds: boolean }): Plugin {
  const own = {
    name: 'indirections',
    enforce: 'pre' as const,
    ...(servesBuilds && hooksOutsideTheList(options)),
    config: (config: UserConfig): Noted => ({
      ...(process.env.VITEST && configForVitest(config, options)),
      indirectionsAskedForProduction: config.mode === 'production',
    }),
    configResolved(config: ResolvedConfig): void {
      const isTestRun = config.command === 'serve' && isServingVitest(config.plugins);
      if (!isTestRun && !servesBuilds) return;
      // Under a DOM environment or in a browser, Vite serves only what is on this list.
      if (isTestRun) config.server.fs.allow = [...config.server.fs.allow, SHIPPED];
      const env = config.indirectionsAskedForProduction && !isTestRun ? 'production' : undefined;
      const takesChunks = isServingAngular(config.plugins);
      const settings = resolveSettings(options, {
        root: config.root,
        isTestRun,
        env,
        announces: isTestRun ? undefined : 'now',
      });
      putInPlace(config.plugins, own, pluginsFor({ settings, isTestRun, takesChunks }));
    },
  };
  return own;
}
