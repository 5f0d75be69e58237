import { checkOptions, type Options } from '@indirections/core';
import {
  callSites,
  IndirectionsError,
  isFunction,
  isObject,
  isThenable,
  preview,
} from '@indirections/runtime/for-all';
import { dirname, fileURLToPath } from '@indirections/runtime/for-node';
import { layerConfig } from './layers';

/** The folder of the config file, which `rootDir` and `preset` are relative to. */
function callersFolder(): string {
  const files = callSites(withIndirections).map((site) => site.getFileName() ?? '');
  // A shared base config may make the call, for the config file that loads it.
  const file = files.find((name) => /jest[^\\/]*config[^\\/]*$/.test(name)) ?? files[0];
  if (!file || !/[\\/]/.test(file)) return process.cwd();
  return dirname(file.startsWith('file:') ? fileURLToPath(file) : file);
}

/** Gives a Jest config back with guards around each script's transform, and a context for each test. */
export function withIndirections<Config extends object>(
  config: Config,
  options: Options = {},
): Config {
  const checked = checkOptions(options, 'given to withIndirections');
  const folder = callersFolder();
  const layer = (given: unknown): unknown => {
    if (isFunction(given)) return (...args: unknown[]) => layer(given(...args));
    if (isThenable(given)) return given.then(layer);
    if (isObject(given)) return layerConfig(given, checked, folder);
    throw new IndirectionsError(
      `withIndirections needs a Jest config, or a promise or a function that gives one, but got ${preview(given)}.`,
    );
  };
  return layer(config) as Config;
}
