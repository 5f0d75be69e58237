// The comment at a file's end that holds or names its source map.
import { attempt } from '@indirections/runtime/for-all';
import type { SourceMap } from './source-map';

// In two parts, so that no tool takes this line for the comment of this file.
export const inlineMapComment = (map: string): string =>
  [
    '\n//#',
    `sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString('base64')}`,
  ].join(' ');

export const withInlineMap = (code: string, map: SourceMap): string =>
  code + inlineMapComment(JSON.stringify(map));

const MAP_COMMENT = /(?:^|\n)[ \t]*\/\/[#@] ?sourceMappingURL=(\S+)\s*$/;

/** Takes the comment that names a map off the end of `code`. `read` gets what it names, if a file. */
export function splitMap(
  { code, map }: { code: string; map?: unknown },
  read?: (url: string) => string | undefined,
): { code: string; map: SourceMap | undefined } {
  const lastLine = code.lastIndexOf('\n', code.trimEnd().length - 1);
  const [comment = '', url = ''] = MAP_COMMENT.exec(code.slice(Math.max(0, lastLine))) ?? [];
  const [, isBase64, data] = /^data:[^,]*?(;base64)?,(.*)/.exec(url) ?? [];
  const inline = isBase64
    ? Buffer.from(data!, 'base64').toString()
    : data && decodeURIComponent(data);
  const found = map ?? inline ?? (url ? read?.(url) : undefined);
  const parsed = (typeof found === 'string' ? attempt((): unknown => JSON.parse(found)) : found) as
    SourceMap | undefined;
  return {
    code: code.slice(0, code.length - comment.length),
    map: typeof parsed?.mappings === 'string' ? parsed : undefined,
  };
}
