// The source map of a compiler's output, for editing that output.
import { lastAtOrBefore, Lines } from '@indirections/core';
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { SourceMap } from './source-map';
import type { Stretch } from './text-editor';

/** Stands for the start of a line that has no segment there. */
const LINE_START: SourceMapSegment = [0];

export class CompiledMap {
  private readonly offsets: number[] = [];
  private readonly segments: SourceMapSegment[] = [];
  private readonly lines: Lines;

  constructor(
    private readonly map: SourceMap,
    compiled: string,
  ) {
    this.lines = new Lines(compiled);
    decode(map.mappings).forEach((segments, line) => {
      // No segment reaches beyond its line.
      const lineStart: SourceMapSegment[] = segments[0]?.[0] === 0 ? [] : [LINE_START];
      for (const segment of [...lineStart, ...segments]) {
        this.offsets.push(this.lines.offsetOf(line, segment[0]));
        this.segments.push(segment);
      }
    });
    this.offsets.push(this.lines.offsetOf(map.mappings.split(';').length, 0));
    this.segments.push(LINE_START);
  }

  private segmentAt(offset: number): SourceMapSegment {
    return this.segments[lastAtOrBefore(this.offsets, offset)]!;
  }

  /** Where the first token between two offsets that has a place in the source has it. */
  originWithin(
    start: number,
    end: number,
  ): { source: string; line: number; column: number } | undefined {
    const first = lastAtOrBefore(this.offsets, start);
    for (let index = first; (this.offsets[index] ?? end) < end; index++) {
      const segment = this.segments[index]!;
      if (segment.length === 1) continue;
      return { source: this.map.sources[segment[1]] ?? '', line: segment[2], column: segment[3] };
    }
    return undefined;
  }

  /** The map of `edited`, which is made of `stretches` of the output. */
  through(stretches: Stretch[], edited: string): SourceMap {
    const lines = new Lines(edited);
    const mappings: SourceMapSegment[][] = [];
    const add = (offset: number, segment: SourceMapSegment): void => {
      const { line, column } = lines.positionOf(offset);
      if (segment === LINE_START && column === 0) return;
      while (mappings.length <= line) mappings.push([]);
      const moved = segment.slice() as SourceMapSegment;
      moved[0] = column;
      mappings[line]!.push(moved);
    };
    let written = 0;
    for (const { text, origin, isCopy } of stretches) {
      add(written, origin === undefined ? [0] : this.segmentAt(origin));
      if (isCopy) {
        const end = origin! + text.length;
        for (let at = lastAtOrBefore(this.offsets, origin!) + 1; this.offsets[at]! < end; at++) {
          add(written + this.offsets[at]! - origin!, this.segments[at]!);
        }
      }
      written += text.length;
    }
    return { ...this.map, mappings: encode(mappings) };
  }
}
