// The transform for a project that has no compiler of its own.
import {
  fingerprint,
  resolveSettings,
  swcVersion,
  type Options,
  type Settings,
} from '@indirections/core';
import { compile, compileSync } from '@indirections/swc-plugin/internal';
import type { Options as SwcOptions } from '@swc/core';
import { projectSwcOptions } from '../compiling/project-options';
import { swcOptionsFor } from '../compiling/swc-options';
import { asBabelJestWould } from './like-babel-jest';
import { cacheKeyOf, perRun } from './per-run';
import type { JestOptions, Transformer } from './types';

export function withSwc(options: Options, swc: SwcOptions | undefined): Transformer {
  const projectOf = perRun(({ config: { rootDir }, configString }) => {
    const settings = resolveSettings(options, { root: rootDir, isTestRun: true });
    const swcOptions = projectSwcOptions(rootDir, swc);
    return {
      settings,
      swcOptions,
      key: fingerprint(swcVersion(), settings, swcOptions, configString),
    };
  });

  function compileArguments(
    source: string,
    filename: string,
    jest: JestOptions,
    isModule: boolean,
  ): [SwcOptions, Settings] {
    const { settings, swcOptions } = projectOf(jest);
    const complete = swcOptionsFor(swcOptions, { filename, source, isModule }, jest.config.rootDir);
    // `hidden.jest` moves `jest.mock` above the imports.
    const transform = { ...complete.jsc?.transform, hidden: { jest: true } };
    return [{ ...complete, jsc: { ...complete.jsc, transform }, sourceMaps: 'inline' }, settings];
  }

  return {
    process(source, filename, jest) {
      const isModule = jest.supportsStaticESM === true;
      const output = compileSync(source, ...compileArguments(source, filename, jest, isModule));
      return isModule ? output : { code: asBabelJestWould(output.code) };
    },
    processAsync: (source, filename, jest) =>
      compile(source, ...compileArguments(source, filename, jest, true)),
    getCacheKey: (source, filename, jest) => cacheKeyOf(projectOf(jest), source, filename, jest),
  };
}
