import { createHash } from 'node:crypto';
import { fingerprint, resolveSettings, type Options, type Settings } from '@indirections/core';
import { compile, compileSync } from '@indirections/swc-plugin/internal';
import { version as swcVersion, type Options as SwcOptions, type Output } from '@swc/core';
import { projectSwcOptions, swcOptionsFor } from '../swc-defaults';

/** The part of Jest's `TransformOptions` that is used. */
interface JestOptions {
  config: { rootDir: string };
  configString?: string;
  instrument?: boolean;
  supportsStaticESM?: boolean;
}

interface Project {
  settings: Settings;
  swcOptions: SwcOptions;
  /** Covers all that the output depends on, but for the file itself. */
  key: string;
}

interface Transformer {
  process(source: string, filename: string, jest: JestOptions): Output;
  processAsync(source: string, filename: string, jest: JestOptions): Promise<Output>;
  getCacheKey(source: string, filename: string, jest: JestOptions): string;
}

function createTransformer({ swc, ...options }: Options & { swc?: SwcOptions } = {}): Transformer {
  // Jest asks for a key for each import of each test file, and the files that the answer
  // depends on change only between runs. Each run has a config object of its own.
  const projects = new WeakMap<object, Project>();

  function readProject({ config: { rootDir }, configString }: JestOptions): Project {
    const settings = resolveSettings(options, { root: rootDir, isTestRun: true });
    const swcOptions = projectSwcOptions(rootDir, swc);
    return {
      settings,
      swcOptions,
      key: fingerprint(swcVersion, settings, swcOptions, configString),
    };
  }

  function projectOf(jest: JestOptions): Project {
    const project = projects.get(jest.config) ?? readProject(jest);
    projects.set(jest.config, project);
    return project;
  }

  function compileArguments(
    filename: string,
    jest: JestOptions,
    isModule: boolean,
  ): [SwcOptions, Settings] {
    const { settings, swcOptions } = projectOf(jest);
    const complete = swcOptionsFor(swcOptions, filename, jest.config.rootDir, isModule);
    // `hidden.jest` moves `jest.mock` above the imports.
    const transform = { ...complete.jsc?.transform, hidden: { jest: true } };
    return [{ ...complete, jsc: { ...complete.jsc, transform }, sourceMaps: 'inline' }, settings];
  }

  return {
    process: (source, filename, jest) =>
      compileSync(source, ...compileArguments(filename, jest, jest.supportsStaticESM === true)),
    processAsync: (source, filename, jest) =>
      compile(source, ...compileArguments(filename, jest, true)),
    getCacheKey: (source, filename, jest) =>
      createHash('sha1')
        .update(
          JSON.stringify([projectOf(jest).key, filename, jest.instrument, jest.supportsStaticESM]),
        )
        .update(source)
        .digest('hex'),
  };
}

export default { createTransformer };
