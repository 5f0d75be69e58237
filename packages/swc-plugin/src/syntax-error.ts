import { Lines } from '@indirections/core';
import { printable } from '@indirections/runtime/for-all';

const TAB_WIDTH = 4;
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]|\p{Emoji_Presentation}/u;

/** SWC draws its marker by display width. */
function columnAtWidth(line: string, wanted: number): number {
  let [width, column] = [0, 0];
  for (const character of line) {
    if (width >= wanted) break;
    if (character === '\t') width += TAB_WIDTH - (width % TAB_WIDTH);
    else if (!/\p{M}/u.test(character)) width += WIDE.test(character) ? 2 : 1;
    column += character.length;
  }
  return column;
}

/** SWC reports a position only in the drawing that it makes of it. */
function positionIn(drawing: string, source: string): string {
  // A span of several lines is drawn without a column.
  const opened = /^ *(\d+) [|│] (?:,->|╭─▶)/m.exec(drawing)?.[1];
  const marked = opened ? undefined : /^ *(\d+) [|│] .*\n *[:·] (.*[\^─▲].*)/m.exec(drawing);
  if (!marked) {
    const end = new Lines(source).positionOf(source.trimEnd().length);
    return opened ? `${opened}:1` : `${end.line + 1}:${end.column + 1}`;
  }
  // A marker with a stem belongs to a side note.
  const markers = [...marked[2]!.matchAll(/\S+/g)];
  const { index } = markers.find(([marker]) => !/[|┬]/.test(marker)) ?? markers[0]!;
  const line = source.split(/\r\n?|\n/)[Number(marked[1]) - 1] ?? '';
  return `${marked[1]}:${columnAtWidth(line, index) + 1}`;
}

/** Takes the line that `parse` puts first out of the drawing, and numbers the rest again. */
const withoutFirstLine = (drawing: string): string =>
  drawing
    .replace(/^ *(?:1 [|│] +;|[,╭].*)\n/gm, '')
    .replace(/^ *\d+(?= [|│,╭├`])/gm, (line) => String(Number(line) - 1).padStart(line.length));

export function toSyntaxError(thrown: unknown, filename: string, source: string): SyntaxError {
  const report = String((thrown as Partial<Error>).message ?? thrown)
    /* eslint-disable-next-line no-control-regex -- SWC colours its report in a terminal */
    .replace(/\u001b\[[\d;]*m/g, '')
    .replace(/\n+Caused by:[^]*/, '');
  const [, summary = report, rest = ''] = /^\s*[x×] (.*)\n([^]*)/.exec(report) ?? [];
  const drawing = withoutFirstLine(rest);
  const frame = drawing.split('\n').map((line) => printable(line.slice(0, 200)));
  return new SyntaxError(
    `${printable(filename)}:${positionIn(drawing, source)}: ${printable(summary)}\n${frame.join('\n')}\n` +
      'Correct the code. If it is valid in a syntax that only Babel knows, use indirections/babel.',
  );
}
