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
