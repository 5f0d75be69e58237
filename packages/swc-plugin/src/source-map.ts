import { lastAtOrBefore, Lines } from '@indirections/core';
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { Stretch } from './text-editor';

export interface SourceMap {
  version: 3;
  sources: string[];
  sourcesContent?: (string | null)[];
  /** The sources that a debugger steps over. */
  ignoreList?: number[];
  names: string[];
  mappings: string;
}

const TOKEN = /\r\n?|\n|[\p{ID_Continue}$]+|\S/gu;

/**
 * Maps each token of the output. Guards map to nothing, or to `guardSource`: a tool that merges
 * maps keeps every segment of another source, but drops most of those that have none.
 */
export function mapOf(
  stretches: Stretch[],
  source: string,
  filename: string,
  guardSource?: string,
): SourceMap {
  const lines = new Lines(source);
  const mappings: SourceMapSegment[][] = [[]];
  let [written, lineStart] = [0, 0];
  for (const { text, origin, isCopy, isForIstanbul } of stretches) {
    for (const { index, 0: token } of text.matchAll(TOKEN)) {
      const column = written + index - lineStart;
      if (token[0] === '\r' || token[0] === '\n') {
        mappings.push([]);
        lineStart = written + index + token.length;
      } else if (origin === undefined || (isForIstanbul && guardSource !== undefined)) {
        const line = mappings.at(-1)!;
        // One segment covers a whole run of our text.
        if (guardSource !== undefined) line.push([column, 1, 0, 0]);
        else if (line.at(-1)?.length !== 1) line.push([column]);
      } else {
        const position = lines.positionOf(isCopy ? origin + index : origin);
        mappings.at(-1)!.push([column, 0, position.line, position.column]);
      }
    }
    written += text.length;
  }
  return {
    version: 3,
    sources: guardSource === undefined ? [filename] : [filename, guardSource],
    sourcesContent:
      guardSource === undefined ? [source] : [source, '// Guards added by indirections\n'],
    ...(guardSource !== undefined && { ignoreList: [1] }),
    names: [],
    mappings: encode(mappings),
  };
}

/**
 * Points a map of the edited text at the user's text. This is exact, and cheaper than making a
 * map of the edits for SWC to merge.
 */
export function retrace(
  map: SourceMap,
  stretches: Stretch[],
  edited: string,
  source: string,
): SourceMap {
  const [editedLines, lines] = [new Lines(edited), new Lines(source)];
  let written = 0;
  const starts = stretches.map(({ text }) => (written += text.length) - text.length);
  // SWC counts the first line's columns from after a BOM.
  const bom = Number(source.startsWith('\ufeff'));
  // A component's compiler may add sources of its own.
  const own = Math.max(0, map.sourcesContent?.indexOf(edited) ?? 0);
  const mappings = decode(map.mappings);
  for (const segments of mappings) {
    for (const segment of segments) {
      if (segment.length === 1 || segment[1] !== own) continue;
      const offset = editedLines.offsetOf(segment[2], segment[3] + (segment[2] === 0 ? bom : 0));
      let index = lastAtOrBefore(starts, offset);
      // No token starts with a space, so this marks the end of the one before.
      const isEnd = starts[index] === offset && index > 0 && /[\s,;]/.test(edited[offset] ?? '');
      if (isEnd && stretches[index]!.origin === undefined) index--;
      const { origin, isCopy } = stretches[index]!;
      if (origin === undefined) {
        (segment as number[]).length = 1;
        continue;
      }
      const { line, column } = lines.positionOf(isCopy ? origin + offset - starts[index]! : origin);
      segment[2] = line;
      segment[3] = Math.max(0, line === 0 ? column - bom : column);
    }
  }
  return {
    ...map,
    mappings: encode(mappings),
    sourcesContent: map.sourcesContent?.map((text, index) => (index === own ? source : text)),
  };
}

/** Takes the mappings that point past the end of `source` for ones that point at nothing. */
export function withoutOverruns(map: SourceMap, source: string): SourceMap {
  const { line, column } = new Lines(source).positionOf(source.length);
  const mappings = decode(map.mappings);
  for (const segment of mappings.flat()) {
    if (segment[2] === line && segment[3]! > column) (segment as number[]).length = 1;
  }
  return { ...map, mappings: encode(mappings) };
}
