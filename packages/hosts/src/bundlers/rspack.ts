import type { Options } from '@indirections/core';
import { unplugin, type Plugin } from './plugin';

/** The plugin for Rspack. */
export default function indirections(options: Options = {}): Plugin<'apply'> {
  return {
    name: 'indirections',
    apply: (compiler: unknown) => unplugin.rspack(options).apply(compiler as never),
  };
}
