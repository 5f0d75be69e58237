import { includedPackages, resolveSettings, shippedFile } from '@indirections/core';
import type { Options, Settings } from '@indirections/core';
import { guardFile, withMap } from '@indirections/swc-plugin/internal';

/** Under node_modules, where coverage reports and stack traces do not look. */
const GUARD_SOURCE = '/node_modules/indirections/guards.js';

/** Queries that leave a file the module it is. With any other, such as `?raw`, it is an asset. */
const PLAIN_QUERY =
  /^(?:(?:v|t|import|worker_file|type|browserv|_vitest_original)(?:=[^&]*)?(?:&|$))*$/;

interface VitestProject {
  config: { setupFiles: string[] };
}

/** Fits Vite's `Plugin`, without needing the types of a peer that may be absent. */
interface Plugin {
  name: string;
  enforce: 'pre';
}

/** The plugin for Vite and Vitest. Under Vitest it also gives each test its context. */
export default function indirections(options: Options = {}): Plugin {
  let root: string | undefined;
  let isTestRun = false;
  let settings: Settings | undefined;
  const plugin = {
    name: 'indirections',
    // Ahead of the type stripping: DefaultValue needs the declared return types.
    enforce: 'pre' as const,

    config(config: { root?: string; test?: { root?: string } }): object | undefined {
      const folder = config.test?.root ?? config.root;
      const packages = includedPackages(
        resolveSettings({ ...options, enabled: false }, { root: folder }),
      );
      // Vitest would leave these to Node.
      return packages.length > 0 ? { test: { server: { deps: { inline: packages } } } } : undefined;
    },

    configResolved(config: { root: string }): void {
      root = config.root;
    },

    configureVitest({ project }: { project: VitestProject }): void {
      isTestRun = true;
      settings = undefined;
      project.config.setupFiles.unshift(shippedFile('vitest-setup.mjs').replaceAll('\\', '/'));
    },

    transform(source: string, id: string): { code: string; map: object } | undefined {
      const [filename = '', query = ''] = id.split('?');
      if (filename.startsWith('\0') || !PLAIN_QUERY.test(query)) return undefined;
      settings ??= resolveSettings(options, { root, isTestRun });
      const guarded = guardFile(source, filename, settings);
      return guarded && withMap(guarded, source, filename, GUARD_SOURCE);
    },
  };
  return plugin;
}
