// Guards first, then SWC, with one source map through both.
import type { Settings } from '@indirections/core';
import remapping from '@jridgewell/remapping';
import type { Options as SwcOptions, Output } from '@swc/core';
import { planSource, trailerOf, withGuards, withGuardsAndRoutes } from './guard-file';
import { importProbe } from './import-probe';
import { routeCompiled } from './route-compiled';
import { inlineMapComment } from './map-comment';
import { retrace, type SourceMap } from './source-map';
import { swc } from './swc';

interface Job {
  code: string;
  options: SwcOptions;
  finish: (output: Output) => Output;
}

/** Routing afterwards costs a second parse. It is needed where a plugin reads calls, or their syntax is compiled away. */
const changesCalls = ({ jsc, env }: SwcOptions): boolean =>
  (jsc?.experimental?.plugins?.length ?? 0) > 0 ||
  Boolean(env) ||
  !/^es(?:next|20[2-9])/.test(jsc?.target ?? '');

function prepare(source: string, given: SwcOptions, settings: Settings): Job {
  const { filename, sourceMaps, inputSourceMap, jsc, module } = given;
  const planned = filename && planSource(source, filename, settings, { parser: jsc?.parser });
  if (!planned) return { code: source, options: given, finish: (output) => output };
  const { plan } = planned;
  const isCommonJs = module?.type === 'commonjs';
  const routed = changesCalls(given) ? undefined : withGuardsAndRoutes(planned, isCommonJs);
  const edited = routed ?? withGuards(planned);
  const imports = importProbe(plan, routed && isCommonJs ? routed.list : undefined);
  const finish = (compiled: Output): Output => {
    const parsed = compiled.map === undefined ? undefined : (JSON.parse(compiled.map) as SourceMap);
    if (parsed && given.inlineSourcesContent !== false) parsed.sourcesContent = [edited.code];
    const traced = parsed && retrace(parsed, edited.stretches, edited.code, source);
    const { code: plain, names } = imports.readFrom(compiled.code);
    const { code, map: own } = routed
      ? { code: plain + trailerOf(plan, routed.list.entries(names)), map: traced }
      : routeCompiled(plan, { code: plain, map: traced });
    if (!own) return { ...compiled, code };
    const map = JSON.stringify(
      typeof inputSourceMap === 'string' ? remapping([own, inputSourceMap], () => null) : own,
    );
    return sourceMaps === 'inline'
      ? { code: code + inlineMapComment(map) }
      : { ...compiled, code, map };
  };
  const options = {
    ...given,
    inputSourceMap: false,
    inlineSourcesContent: false,
    ...(sourceMaps && { sourceMaps: true }),
  };
  return { code: edited.code + imports.text, options, finish };
}

export function compileSync(source: string, swcOptions: SwcOptions, settings: Settings): Output {
  const { code, options, finish } = prepare(source, swcOptions, settings);
  return finish(swc().transformSync(code, options));
}

export async function compile(
  source: string,
  swcOptions: SwcOptions,
  settings: Settings,
): Promise<Output> {
  const { code, options, finish } = prepare(source, swcOptions, settings);
  return finish(await swc().transform(code, options));
}
