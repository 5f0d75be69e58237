import {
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
import type { Stretch } from './text-editor';
import { writeEdits } from './write';

export interface Guarded {
  code: string;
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
  return { code: stretches.map(({ text }) => text).join(''), stretches };
}
