import type { Options } from '@indirections/core';
import type { Plugin as EsbuildPlugin, PluginBuild } from 'esbuild';
import { setUpEsbuild } from './in-esbuild';
import type { Plugin } from './plugin-type';

/** The plugin for esbuild. It runs `plugins` in its own place, and adds guards to what they load. */
export default function indirections(
  options: Options = {},
  plugins: Plugin<'setup'>[] = [],
): Plugin<'setup'> {
  const own = {
    name: 'indirections',
    setup: (build: PluginBuild): Promise<void> => setUpEsbuild(build, options, own, plugins),
  } satisfies EsbuildPlugin;
  return own;
}
