// Writes guards and routes into the text that other compilers have made of one file, or of several.
import {
  Lines,
  mergeEdits,
  planCompiled,
  planRoutes,
  selectFile,
  type Edit,
  type Plan,
  type Settings,
  type Syntax,
} from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { CompiledMap, type Origin } from './compiled-map';
import {
  applyEdits,
  planSource,
  trailerOf,
  withGuardsAndRoutes,
  withTrailer,
  type Edited,
} from './guard-file';
import { parserFor } from './parse';
import { readCompiled } from './read-compiled';
import type { Compiled } from './route-compiled';
import { mapOf } from './source-map';

export interface Source {
  filename: string;
  /** As the user wrote it. */
  text: string;
  /** In a bundle, what the source map calls it. */
  nameInMap?: string;
  /** A framework has split it into several modules. */
  isPart?: boolean;
}

interface Output {
  program: Syntax.Block;
  code: string;
  map: CompiledMap | undefined;
}

/** The top-level statements of a bundle, by the file that each came from. */
function statementsBySource({ program, map }: Output): Map<string | undefined, Syntax.Node[]> {
  const groups = new Map<string | undefined, Syntax.Node[]>();
  for (const statement of program.children) {
    const isLink = statement.kind === 'import' || (statement.kind === 'export' && !statement.value);
    const name = isLink ? undefined : map?.ownOriginWithin(statement.start, statement.end)?.source;
    groups.set(name, [...(groups.get(name) ?? []), statement]);
  }
  return groups;
}

function editsFor(
  plan: Plan,
  { text, nameInMap, isPart }: Source,
  output: Output,
  statements: Syntax.Node[] | undefined,
  connect: string | undefined,
): { edits: Edit[]; trailer: string } | undefined {
  const { program, code, map } = output;
  const lines = new Lines(text);
  // Compilers count the first line's columns from after a BOM.
  const offsetOf = (origin: Origin | undefined): number | undefined =>
    origin && (nameInMap ?? origin.source) === origin.source
      ? lines.offsetOf(origin.line, origin.column) +
        Number(origin.line === 0 && text.startsWith('\ufeff'))
      : undefined;
  const guards = planCompiled(plan, {
    program,
    statements,
    originAt: map && (({ start }) => offsetOf(map.originAt(start))),
  });
  if (!guards.holdsSource) return undefined;
  const { edits, list } = planRoutes(guards, {
    program: statements ? { ...program, children: statements } : program,
    source: code,
    facts: guards.facts,
    // Without a map, no call can be told to be the compiler's, or to be marked.
    originOf: ({ start, end }) =>
      map && guards.isMapSound ? offsetOf(map.originWithin(start, end)) : -1,
  });
  guards.table.isPart = isPart || undefined;
  return {
    edits: mergeEdits(edits, guards.edits),
    trailer: trailerOf(guards, list.entries(), connect),
  };
}

/** Undefined where the output is to stay as it is. `connect` is an expression that gives the function of that name. */
export function writeLast(
  sources: Source[],
  code: string,
  map: CompiledMap | undefined,
  settings: Settings,
  connect?: string,
): Edited | undefined {
  const [first] = sources;
  // Another copy of the plugin may have been here.
  if (!first || !selectFile(first.filename, code, settings)) return undefined;
  const asItIs = (how?: Parameters<typeof planSource>[3]): Edited | undefined => {
    const planned = planSource(code, first.filename, settings, how);
    return planned && withTrailer(withGuardsAndRoutes(planned), planned.plan, connect);
  };
  if (first.text === code) return asItIs();
  const plans = sources.map(({ text, filename }) =>
    attempt(() => planSource(text, filename, settings)?.plan ?? null),
  );
  // The compiler knows a syntax that SWC does not, so its output has to stand for the source.
  if (plans[0] === undefined && first.nameInMap === undefined)
    return asItIs({ parser: parserFor('.js') });
  if (!plans.some(Boolean)) return undefined;
  const { program, reader } = readCompiled(code, first.filename);
  const output = { program, code, map };
  const groups = first.nameInMap === undefined ? undefined : statementsBySource(output);
  const parts = sources.flatMap((source, at) => {
    const statements = groups && (groups.get(source.nameInMap) ?? []);
    return (
      (plans[at] &&
        statements?.length !== 0 &&
        editsFor(plans[at], source, output, statements, connect)) ||
      []
    );
  });
  if (parts.length === 0) return undefined;
  const edited = applyEdits(
    parts.flatMap(({ edits }) => edits),
    reader,
  );
  const text = parts.map(({ trailer }) => trailer).join('');
  return {
    code: edited.code + text,
    stretches: [...edited.stretches, { text, origin: undefined, isCopy: false }],
  };
}

/** The same for a host that wants one map, from the result to the source. */
export function guardLast(source: Source, compiled: Compiled, settings: Settings): Compiled {
  const map = compiled.map && new CompiledMap(compiled.map, compiled.code);
  const edited = writeLast([source], compiled.code, map, settings);
  if (!edited) return compiled;
  const isUncompiled = !map && compiled.code === source.text;
  return {
    code: edited.code,
    map: isUncompiled
      ? mapOf(edited.stretches, source.text, source.filename)
      : map?.through(edited.stretches, edited.code),
  };
}
