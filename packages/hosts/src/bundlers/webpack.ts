import type { Options } from '@indirections/core';
import { loaderPlugin } from './in-webpack';
import type { Plugin } from './plugin-type';

/** The plugin for webpack. */
export default function indirections(options: Options = {}): Plugin<'apply'> {
  return loaderPlugin(options);
}
