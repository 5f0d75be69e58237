/** Turns SWC's positions, which count UTF-8 bytes from `base`, into offsets in `text`. */
export function offsetsIn(text: string, base: number): (position: number) => number {
  const bytes = Buffer.byteLength(text);
  if (bytes === text.length) return (position) => position - base;
  const offsets = new Uint32Array(bytes + 1);
  let byte = 0;
  for (let offset = 0; offset < text.length; offset++) {
    offsets[byte] = offset;
    const point = text.codePointAt(offset)!;
    byte += point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
    if (point > 0xffff) offset++;
  }
  offsets[bytes] = text.length;
  return (position) => offsets[position - base]!;
}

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
