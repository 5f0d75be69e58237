// A transform that says `canInstrument` adds Istanbul's counters itself, with babel-plugin-istanbul.
// This uses Jest's own copy of that, and gives it the options that Jest would.
import { attempt } from '@indirections/runtime/for-all';
import { createRequire, withoutSpies } from '@indirections/runtime/for-node';
import type { Compiled, SourceMap } from '@indirections/swc-plugin/internal';
import { unwrapDefault } from './modules';
import type { JestOptions } from './types';

export type AddCounters = (compiled: Compiled, filename: string, jest: JestOptions) => Compiled;

interface Babel {
  transformSync(code: string, options: object): { code: string; map?: SourceMap | null };
}

/** Undefined where Jest has not loaded us, or lacks the plugin. */
export function findIstanbul(): AddCounters | undefined {
  const file = Object.keys(createRequire().cache).find((name) =>
    /[\\/]@jest[\\/]transform[\\/]build[\\/]index\.js$/.test(name),
  );
  const load = file === undefined ? undefined : createRequire(file);
  if (!load || !attempt(() => withoutSpies(() => load.resolve('babel-plugin-istanbul'))))
    return undefined;
  return ({ code, map }, filename, { config }) => {
    const options = {
      compact: false,
      cwd: config.rootDir,
      exclude: [],
      extension: false,
      inputSourceMap: map,
      useInlineSourceMaps: false,
    };
    const counted = withoutSpies(() =>
      (load('@babel/core') as Babel).transformSync(code, {
        auxiliaryCommentBefore: ' istanbul ignore next ',
        babelrc: false,
        configFile: false,
        filename,
        inputSourceMap: map ?? false,
        plugins: [[unwrapDefault<object>(load('babel-plugin-istanbul')), options]],
        sourceMaps: true,
      }),
    );
    return { code: counted.code, map: counted.map ?? undefined };
  };
}
