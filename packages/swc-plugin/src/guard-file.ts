import {
  CONNECT,
  piecesOf,
  planFile,
  selectFile,
  type Plan,
  type SelectedFile,
  type Settings,
} from '@indirections/core';
import type { Options as SwcOptions, ParserConfig } from '@swc/core';
import { parse } from './parse';
import { readProgram } from './read';
import type { Reader } from './reader';
import { mapOf, type SourceMap } from './source-map';
import type { Stretch } from './text-editor';
import { writeEdits } from './write';

export interface Guarded {
  code: string;
  /** To go after `code`, or after what it is compiled to. */
  sealed: string;
  stretches: Stretch[];
}

export function analyse(
  source: string,
  file: SelectedFile,
  parser?: ParserConfig,
): { plan: Plan; reader: Reader } {
  const { program, reader } = readProgram(parse(source, file.path, parser), file.path);
  return { plan: planFile(program, source, file), reader };
}

/** Undefined where the file is to stay as it is. */
export function guardFile(
  source: string,
  filename: string,
  settings: Settings,
  { jsc, module }: SwcOptions = {},
): Guarded | undefined {
  const file = selectFile(filename, source, settings);
  if (!file) return undefined;

  file.compilesToCommonJs = module?.type === 'commonjs';
  const { plan, reader } = analyse(source, file, jsc?.parser);
  if (plan.edits.length === 0) return undefined;
  const stretches = writeEdits(plan.edits, reader);
  const sealed = piecesOf(plan.sealed).map((piece) => ('hole' in piece ? CONNECT : piece.text));
  return {
    code: stretches.map(({ text }) => text).join(''),
    stretches,
    sealed: `\n${sealed.join('')}\n`,
  };
}

/** The whole output in the source's own language. For `guardSource`, see `mapOf`. */
export function withMap(
  { code, stretches, sealed }: Guarded,
  source: string,
  filename: string,
  guardSource?: string,
): { code: string; map: SourceMap } {
  const all = [...stretches, { text: sealed, origin: undefined, isCopy: false }];
  return { code: code + sealed, map: mapOf(all, source, filename, guardSource) };
}
