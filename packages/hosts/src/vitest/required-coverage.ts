// Vitest's V8 provider reads the counts of a required file against the text that Vite makes of that file, though Node ran
// another. To report what it would without us, it gets the counts and Vite's text without our guards.
import { INSERTIONS_KEY, withoutInsertions, type Insertions } from '@indirections/core';
import type { Settings } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { fileURLToPath, readFileSync } from '@indirections/runtime/for-node';
import { splitMap } from '@indirections/swc-plugin/map-comment';
import { UNGUARDED_QUERY } from '../compiling/transforms';
import { guardRequired } from './guard-required';
import { asV8Provider, type CountedScript } from './private';

const hooked = new WeakSet<object>();

/** Undefined unless `script` is the very text that a worker would have required. */
function insertionsIn(script: CountedScript, settings: Settings): Insertions | undefined {
  // Only a module that Vite has compiled runs behind a function's head.
  if (script.startOffset) return undefined;
  const filename = fileURLToPath(script.url);
  const source = readFileSync(filename, 'utf8');
  const code = guardRequired(source, filename, { settings, countsWithV8: true });
  if (code === source || script.functions[0]?.ranges[0]?.endOffset !== code.length)
    return undefined;
  return (splitMap({ code }).map as { [INSERTIONS_KEY]?: Insertions })[INSERTIONS_KEY];
}

/** Each project's plugin corrects the files that its own settings have guarded. */
export function hideRequiredGuards(given: unknown, project: object, settings: Settings): void {
  const provider = asV8Provider(given);
  if (!provider || hooked.has(project)) return;
  hooked.add(project);
  const convertCoverage = provider.convertCoverage.bind(provider);
  const getSources = provider.getSources.bind(provider);
  const correctedUrls = new Set<string>();

  provider.convertCoverage = async (coverage, ofProject, ...rest) => {
    for (const script of ofProject === project ? coverage.result : []) {
      const insertions = attempt(() => insertionsIn(script, settings));
      if (!insertions) continue;
      script.functions = withoutInsertions(script.functions, insertions);
      correctedUrls.add(decodeURIComponent(script.url));
    }
    return convertCoverage(coverage, ofProject, ...rest).finally(() => correctedUrls.clear());
  };

  provider.getSources = async (url, transform, ...rest) => {
    if (!correctedUrls.has(url)) return getSources(url, transform, ...rest);
    const sources = await getSources(
      url,
      (path) => transform(`${path}?${UNGUARDED_QUERY}`),
      ...rest,
    );
    return sources.map ? { ...sources, map: { ...sources.map, sources: [url] } } : sources;
  };
}
