import type { Options } from '@indirections/core';
import { unplugin, type Plugin } from './plugin';

/** The plugin for webpack. */
export default function indirections(options: Options = {}): Plugin<'apply'> {
  return {
    name: 'indirections',
    apply: (compiler: unknown) => unplugin.webpack(options).apply(compiler as never),
  };
}
