// Guards around a compiler that takes text and gives text.
import type { Settings } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { CompiledMap } from './compiled-map';
import { guardFile, planSource, withGuards, withGuardsAndRoutes, withTrailer } from './guard-file';
import { parserFor } from './parse';
import { routeCompiled, type Compiled } from './route-compiled';
import { splitMap, withInlineMap } from './map-comment';
import { retrace } from './source-map';

/** The last resort, since the output has no types and may have other names than the source. */
export function guardAfter(compiled: Compiled, filename: string, settings: Settings): Compiled {
  const planned = planSource(compiled.code, filename, settings, { parser: parserFor('.js') });
  if (!planned) return compiled;
  const { code, stretches } = withTrailer(withGuardsAndRoutes(planned), planned.plan);
  const map = compiled.map && new CompiledMap(compiled.map, compiled.code);
  return { code, map: map?.through(stretches, code) };
}

/** For a host that takes one text: it has its map inline. `source` may be a compiler's output, with a map of its own. */
export function guardSource(source: string, filename: string, settings: Settings): string {
  const own = splitMap({ code: source });
  const { code, map } = own.map
    ? guardAfter(own, filename, settings)
    : (guardFile(source, filename, settings) ?? own);
  return map && code !== own.code ? withInlineMap(code, map) : source;
}

/** Gives the text for the compiler, and what to make of its output. */
export function guardAround(
  source: string,
  filename: string,
  settings: Settings,
): { code: string; finish: (compiled: Compiled) => Compiled } {
  // The compiler may know a syntax that SWC does not, and if not, its error is the one to show.
  const planned = attempt(() => planSource(source, filename, settings) ?? null);
  if (planned === null) return { code: source, finish: (compiled) => compiled };
  if (!planned)
    return { code: source, finish: (compiled) => guardAfter(compiled, filename, settings) };
  const edited = withGuards(planned);
  const finish = ({ code, map }: Compiled): Compiled => {
    const { plan } = planned;
    // It has read the file from the disk, or has put a stub in its place.
    if (edited.code.includes(plan.text.gate) && !code.includes(plan.text.gate)) {
      return guardAfter({ code, map }, filename, settings);
    }
    return routeCompiled(plan, {
      code,
      map: map && retrace(map, edited.stretches, edited.code, source),
    });
  };
  return { code: edited.code, finish };
}
