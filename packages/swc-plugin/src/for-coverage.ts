// Writes guards last, and notes in the source map where they went, so that V8's counts can be corrected.
import { guessedNamesIn, INSERTIONS_KEY } from '@indirections/core';
import type { Insertions, Settings, Span } from '@indirections/core';
import { pathToFileURL } from '@indirections/runtime/for-node';
import { CompiledMap } from './compiled-map';
import { withInlineMap } from './map-comment';
import { readCompiled } from './read-compiled';
import type { Compiled } from './route-compiled';
import { mapOf, type SourceMap } from './source-map';
import type { Stretch } from './text-editor';
import { writeLast, type Source } from './write-last';

/** What would run without us. `code` is `text` less the comment that names the map. */
export interface Plain extends Compiled {
  text: string;
}

function insertionsOf(
  stretches: Stretch[],
  { code, text: whole, map }: Plain,
  filename: string,
): Insertions {
  const spans: Span[] = [];
  const counted: Insertions['counted'] = {};
  const atEnd = { start: code.length, end: code.length };
  let start = 0;
  for (const { text, origin, isCopy, countedAs, replaces = atEnd } of stretches) {
    const span: Span = isCopy ? [start, origin!] : [start, replaces.start, replaces.end];
    const [, from, to] = spans.at(-1) ?? [];
    if (text !== '' && (isCopy || from !== span[1] || to !== span[2])) spans.push(span);
    if (countedAs) counted[start + text.length - text.trimStart().length] = countedAs;
    start += text.length;
  }
  // The comment with our map stands in place of the one that was there.
  spans.push([start, code.length, whole.length]);
  const lineLengths = whole.split(/[\n\u2028\u2029]/).map((line) => line.length);
  const guessedNames = guessedNamesIn(readCompiled(code, filename).program, code);
  return { spans, counted, guessedNames, plain: map && { lineLengths, mappings: map.mappings } };
}

/** The text to run, with its map inline. Undefined where the file is to stay as it is. */
export function guardForCoverage(
  source: Source,
  plain: Plain,
  settings: Settings,
): { code: string; map: SourceMap } | undefined {
  const compiledMap = plain.map && new CompiledMap(plain.map, plain.code);
  const edited = writeLast([source], plain.code, compiledMap, settings);
  if (!edited) return undefined;
  const { code, stretches } = edited;
  const map = {
    ...(compiledMap?.through(stretches, code) ??
      mapOf(stretches, plain.code, pathToFileURL(source.filename).href)),
    [INSERTIONS_KEY]: insertionsOf(stretches, plain, source.filename),
  };
  return { code: withInlineMap(code, map), map };
}
