// The transform for a project that has a compiler. That keeps compiling, and guards go in around it.
import {
  fingerprint,
  resolveSettings,
  selectFile,
  swcVersion,
  type Options,
  type Settings,
} from '@indirections/core';
import { isThenable } from '@indirections/runtime/for-all';
import { guardAfter, guardAround, guardFile } from '@indirections/swc-plugin/internal';
import {
  routeCompiled,
  splitMap,
  withoutOverruns,
  type Compiled,
} from '@indirections/swc-plugin/internal';
import { configOf, expectSync, isBabelJest, loadCompiler, type Compiler } from './load-compiler';
import { cacheKeyOf, perRun } from './per-run';
import { compileWithGuards, prepareTsJest } from './ts-jest';
import { joined } from './under-coverage';
import type { JestOptions, Transformed, TransformEntry, Transformer } from './types';

const NO_COMPILER: Compiler = { process: (code) => ({ code }) };

interface Project {
  settings: Settings;
  transformerConfig: object;
  compiler: Compiler | Promise<Compiler>;
  key: string;
}

/** The compiler's output, and what remains to be done with it. */
type Started<Output> = [output: Output, finish: (output: Transformed) => Transformed];

export function withCompiler(options: Options, entry: TransformEntry | false): Transformer {
  const isBabel = isBabelJest(entry);

  const projectOf = perRun(({ config: { rootDir }, configString }): Project => {
    const settings = resolveSettings(options, { root: rootDir, isTestRun: true });
    const transformerConfig = entry ? configOf(entry, settings) : {};
    const compiler = entry ? loadCompiler(entry, transformerConfig, rootDir) : NO_COMPILER;
    return {
      settings,
      transformerConfig,
      compiler,
      key: fingerprint(swcVersion(), settings, configString),
    };
  });

  /** Istanbul runs on the compiler's output, unless Babel runs it in its own pass. */
  const forCompiler = (jest: JestOptions): JestOptions => ({
    ...jest,
    transformerConfig: projectOf(jest).transformerConfig,
    instrument: isBabel && jest.instrument,
  });

  function start<Output>(
    compiler: Compiler,
    compile: (source: string) => Output,
    ...[source, filename, jest]: Parameters<Transformer['process']>
  ): Started<Output> {
    const { settings } = projectOf(jest);
    const isTsJest = !isBabel && prepareTsJest(compiler, forCompiler(jest));
    if (isBabel || !selectFile(filename, source, settings))
      return [compile(source), (output) => output];
    if (compiler === NO_COMPILER) {
      return [
        compile(source),
        (output) => joined(guardFile(source, filename, settings) ?? splitMap(output)),
      ];
    }
    if (isTsJest) {
      const [started, plan] = compileWithGuards(settings, () => compile(source));
      const finish = (output: Compiled): Compiled =>
        plan
          ? routeCompiled(plan, {
              ...output,
              map: output.map && withoutOverruns(output.map, source),
            })
          : guardAfter(output, filename, settings);
      return [started, (output) => joined(finish(splitMap(output)))];
    }
    const { code, finish } = guardAround(source, filename, settings);
    return [compile(code), (output) => joined(finish(splitMap(output)))];
  }

  const keyOf = (
    own: string | undefined,
    ...[source, filename, jest]: Parameters<Transformer['process']>
  ): string => cacheKeyOf(projectOf(jest), (own ?? '') + source, filename, jest);

  return {
    canInstrument: isBabel,
    process(source, filename, jest) {
      const compiler = expectSync(projectOf(jest).compiler, entry);
      const compile = (code: string): Transformed =>
        compiler.process(code, filename, forCompiler(jest));
      const [output, finish] = start(compiler, compile, source, filename, jest);
      return finish(output);
    },
    async processAsync(source, filename, jest) {
      const compiler = await projectOf(jest).compiler;
      const compile = (code: string): Transformed | Promise<Transformed> =>
        compiler[compiler.processAsync ? 'processAsync' : 'process']!(
          code,
          filename,
          forCompiler(jest),
        );
      const [output, finish] = start(compiler, compile, source, filename, jest);
      return finish(await output);
    },
    getCacheKey(source, filename, jest) {
      const { compiler } = projectOf(jest);
      const own = isThenable(compiler)
        ? ''
        : compiler.getCacheKey?.(source, filename, forCompiler(jest));
      return keyOf(own, source, filename, jest);
    },
    async getCacheKeyAsync(source, filename, jest) {
      const compiler = await projectOf(jest).compiler;
      const ask = compiler.getCacheKeyAsync ? 'getCacheKeyAsync' : 'getCacheKey';
      return keyOf(
        await compiler[ask]?.(source, filename, forCompiler(jest)),
        source,
        filename,
        jest,
      );
    },
  };
}
