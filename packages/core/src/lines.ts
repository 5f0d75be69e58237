/** Converts between offsets and the zero-based lines and columns of source maps. */
export class Lines {
  private readonly starts = [0];

  constructor(text: string) {
    for (const { index, 0: lineBreak } of text.matchAll(/\r\n?|\n/g)) {
      this.starts.push(index + lineBreak.length);
    }
  }

  offsetOf(line: number, column: number): number {
    return (this.starts[line] ?? Infinity) + column;
  }

  positionOf(offset: number): { line: number; column: number } {
    const line = lastAtOrBefore(this.starts, offset);
    return { line, column: offset - this.starts[line]! };
  }
}

/** The index of the last of the ascending `values` that is not above `wanted`. */
export function lastAtOrBefore(values: number[], wanted: number): number {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (values[middle]! <= wanted) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** For adding lines to a user's file. */
export const lineEndOf = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');

/** Spaces in the place of `text`, so that no position after it moves. */
export const blanked = (text: string): string => text.replace(/[^\r\n]/g, ' ');
