// Guards first, then SWC, with one source map through both.
import type { Settings } from '@indirections/core';
import remapping from '@jridgewell/remapping';
import { transform, transformSync, type Options as SwcOptions, type Output } from '@swc/core';
import { guardFile } from './guard-file';
import { inlineMapComment, retrace, type SourceMap } from './source-map';

interface Job {
  code: string;
  options: SwcOptions;
  finish: (output: Output) => Output;
}

function prepare(source: string, given: SwcOptions, settings: Settings): Job {
  const { filename, sourceMaps, inputSourceMap } = given;
  const guarded = filename ? guardFile(source, filename, settings, given) : undefined;
  if (!guarded) return { code: source, options: given, finish: (output) => output };
  const finish = (compiled: Output): Output => {
    const output = { ...compiled, code: compiled.code + guarded.sealed };
    if (output.map === undefined) return output;
    const own = retrace(
      JSON.parse(output.map) as SourceMap,
      guarded.stretches,
      guarded.code,
      source,
    );
    const map = JSON.stringify(
      typeof inputSourceMap === 'string' ? remapping([own, inputSourceMap], () => null) : own,
    );
    return sourceMaps === 'inline'
      ? { code: output.code + inlineMapComment(map) }
      : { ...output, map };
  };
  const options = { ...given, inputSourceMap: false, ...(sourceMaps && { sourceMaps: true }) };
  return { code: guarded.code, options, finish };
}

export function compileSync(source: string, swcOptions: SwcOptions, settings: Settings): Output {
  const { code, options, finish } = prepare(source, swcOptions, settings);
  return finish(transformSync(code, options));
}

export async function compile(
  source: string,
  swcOptions: SwcOptions,
  settings: Settings,
): Promise<Output> {
  const { code, options, finish } = prepare(source, swcOptions, settings);
  return finish(await transform(code, options));
}
