import type { Options } from '@indirections/core';
import { vitePlugin, type Plugin } from './vite-plugin';

/** The plugin for Vitest alone. A build or a dev server that shares its config gets no guards, even one that a test starts. */
export default function indirections(options: Options = {}): Plugin {
  return vitePlugin(options, { servesBuilds: false });
}
