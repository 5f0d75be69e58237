// Routes the calls in a compiler's output, so that the compiler and its plugins saw the user's own.
import { Lines, planRoutes, type Plan, type Syntax } from '@indirections/core';
import { CompiledMap } from './compiled-map';
import { applyEdits, withTrailer, type Edited } from './guard-file';
import { readCompiled } from './read-compiled';
import type { SourceMap } from './source-map';

export interface Compiled {
  code: string;
  /** It leads to the user's text. */
  map: SourceMap | undefined;
}

/** Under node_modules, where coverage reports and stack traces do not look. */
export const GUARD_SOURCE = '/node_modules/indirections/guards.js';

function originsIn(
  map: CompiledMap | undefined,
  source: string,
): (call: Syntax.Node) => number | undefined {
  // Without a map, no call can be told to be the compiler's, or to be marked.
  if (!map) return () => -1;
  const lines = new Lines(source);
  return (call) => {
    const origin = map.originWithin(call.start, call.end);
    return origin && !origin.source.endsWith(GUARD_SOURCE)
      ? lines.offsetOf(origin.line, origin.column)
      : undefined;
  };
}

/** Istanbul gives unmapped text the place of what follows it on its line, and would count it. */
function onOwnLines({ stretches }: Edited): Edited {
  const broken = stretches.map((stretch) =>
    stretch.origin === undefined && stretch.text.includes('"function"')
      ? { ...stretch, text: `${stretch.text}\n` }
      : stretch,
  );
  return { code: broken.map(({ text }) => text).join(''), stretches: broken };
}

/** The edits to `compiled`, which is what became of a plan's source and guards. */
function editCompiled(plan: Plan, compiled: string, map?: CompiledMap): Edited {
  const { path } = plan.table;
  const { program, reader } = readCompiled(compiled, path);
  const { edits, list } = planRoutes(plan, {
    program,
    source: compiled,
    originOf: originsIn(map, plan.source),
  });
  const edited = applyEdits(edits, reader);
  return withTrailer({ ...(map ? onOwnLines(edited) : edited), list }, plan);
}

export function routeCompiled(plan: Plan, compiled: Compiled): Compiled {
  const map = compiled.map && new CompiledMap(compiled.map, compiled.code);
  const { code, stretches } = editCompiled(plan, compiled.code, map);
  return { code, map: map?.through(stretches, code) };
}
