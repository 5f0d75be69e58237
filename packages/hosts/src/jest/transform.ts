import type { Options } from '@indirections/core';
import { IndirectionsError, preview } from '@indirections/runtime/for-all';
import type { Options as SwcOptions } from '@swc/core';
import { findIstanbul } from './istanbul';
import type { TransformEntry, Transformer } from './types';
import { underCoverage } from './under-coverage';
import { hideGuardsFromV8 } from './v8-coverage';
import { withCompiler } from './with-compiler';
import { withSwc } from './with-swc';

interface TransformOptions extends Options {
  /** The transform that compiles the file, or false where none does. By default SWC compiles. */
  compiler?: TransformEntry | false;
  swc?: SwcOptions;
}

function transformerFor({ compiler, swc, ...options }: TransformOptions): Transformer {
  if (compiler === undefined) return withSwc(options, swc);
  if (compiler !== false && typeof [compiler].flat()[0] !== 'string') {
    throw new IndirectionsError(
      `The option 'compiler' must be a transform as Jest names it, such as 'ts-jest' or ['ts-jest', { … }], but it is ${preview(compiler)}.`,
    );
  }
  if (swc !== undefined) {
    throw new IndirectionsError(
      "The options 'swc' and 'compiler' exclude each other. Give SWC's options to the compiler: ['@swc/jest', { … }].",
    );
  }
  return withCompiler(options, compiler);
}

function createTransformer(options: TransformOptions = {}): Transformer {
  const transformer = transformerFor(options);
  return underCoverage(transformer, transformer.canInstrument ? undefined : findIstanbul());
}

hideGuardsFromV8();

export default { createTransformer };
