// Adds guards to a source text, before any compiler has seen it.
import { CONNECT, mergeEdits, planFile, planRoutes, trailerText } from '@indirections/core';
import { COMPONENT_EXTENSION, selectFile, textOf } from '@indirections/core';
import type {
  CallList,
  Dialect,
  Edit,
  Plan,
  SelectedFile,
  Settings,
  Syntax,
} from '@indirections/core';
import type { Listed } from '@indirections/runtime/for-compilers';
import type { ParserConfig } from '@swc/core';
import { parse } from './parse';
import { readProgram } from './read';
import type { Reader } from './reader';
import { mapOf, type SourceMap } from './source-map';
import type { Stretch } from './text-editor';
import { writeEdits } from './write';

export interface Planned {
  plan: Plan;
  program: Syntax.Block;
  reader: Reader;
}

export interface Edited {
  code: string;
  stretches: Stretch[];
}

export interface Routed extends Edited {
  list: CallList;
}

interface Reading {
  parser?: ParserConfig;
  dialect?: Dialect;
}

export function analyse(source: string, file: SelectedFile, how: Reading = {}): Planned {
  const { program, reader } = readProgram(parse(source, file.path, how.parser), file.path);
  return { plan: planFile(program, source, file, how.dialect), program, reader };
}

/** Undefined where the file is to stay as it is. */
export function planSource(
  source: string,
  filename: string,
  settings: Settings,
  how?: Reading,
): Planned | undefined {
  const file = selectFile(filename, source, settings);
  const planned = file && analyse(source, file, how);
  return planned?.plan.isEmpty ? undefined : planned;
}

export function applyEdits(edits: Edit[], reader: Reader): Edited {
  const stretches = writeEdits(edits, reader);
  return { code: stretches.map(({ text }) => text).join(''), stretches };
}

/** For a compiler with plugins that read calls. `routeCompiled` does the rest, after it. */
export const withGuards = ({ plan, reader }: Planned): Edited => applyEdits(plan.edits, reader);

/** All but the trailer, which no compiler needs to see. */
export function withGuardsAndRoutes(
  { plan, program, reader }: Planned,
  rewritesImports = false,
): Routed {
  const { source } = reader.parsed;
  const { edits, list } = planRoutes(plan, { program, source, rewritesImports });
  return { ...applyEdits(mergeEdits(edits, plan.edits), reader), list };
}

/** `connect` is an expression that gives the function of that name. */
export const trailerOf = (plan: Plan, list: Listed[], connect = CONNECT): string =>
  `\n${textOf(trailerText(plan, list), () => connect)}\n`;

export function withTrailer(
  { code, stretches, list }: Routed,
  plan: Plan,
  connect?: string,
): Edited {
  const text = trailerOf(plan, list.entries(), connect);
  return {
    code: code + text,
    stretches: [...stretches, { text, origin: undefined, isCopy: false }],
  };
}

/** The whole output in the source's own language. Undefined where the file is to stay as it is. */
export function guardFile(
  source: string,
  filename: string,
  settings: Settings,
  { nameInMap = filename, dialect }: { nameInMap?: string; dialect?: Dialect } = {},
): { code: string; map: SourceMap } | undefined {
  // A component is connected in its compiler's output, which is not to be had here.
  const planned =
    !COMPONENT_EXTENSION.test(filename) && planSource(source, filename, settings, { dialect });
  if (!planned) return undefined;
  const { code, stretches } = withTrailer(withGuardsAndRoutes(planned), planned.plan);
  return { code, map: mapOf(stretches, source, nameInMap) };
}
