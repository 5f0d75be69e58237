import type { Options } from '@indirections/core';
import { vitePlugin, type Plugin } from './vite-plugin';

/** The plugin for Vite and Vitest. It adds guards under Vitest, and to a build with `NODE_ENV=test`. */
export default function indirections(options: Options = {}): Plugin {
  return vitePlugin(options, { servesBuilds: true });
}
