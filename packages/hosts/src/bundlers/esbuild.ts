import type { Options } from '@indirections/core';
import { afterOtherPlugins } from './in-esbuild';
import { unplugin, type Plugin } from './plugin';

/** The plugin for esbuild. */
export default function indirections(options: Options = {}): Plugin<'setup'> {
  return afterOtherPlugins(options, () => unplugin.esbuild(options));
}
