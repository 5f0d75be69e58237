// The source map of a compiler's output, for editing that output.
import { lastAtOrBefore, Lines, skipSpace } from '@indirections/core';
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { SourceMap } from './source-map';
import type { Stretch } from './text-editor';

/** Stands for the start of a line that has no segment there. */
const LINE_START: SourceMapSegment = [0];

export interface Origin {
  source: string;
  line: number;
  column: number;
}

export class CompiledMap {
  private readonly offsets: number[] = [];
  private readonly segments: SourceMapSegment[] = [];
  private readonly lines: Lines;

  constructor(
    private readonly map: SourceMap,
    private readonly compiled: string,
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

  /** Where the token that starts at `offset` came from. */
  originAt(offset: number): Origin | undefined {
    let index = lastAtOrBefore(this.offsets, offset);
    // SWC gives a segment for each node that starts there, the outermost first.
    while (this.offsets[index - 1] === this.offsets[index] && this.segments[index - 1]!.length > 1)
      index--;
    // esbuild maps a statement from the start of its indentation, and Oxc a call from its `@__PURE__` comment.
    const isAtToken = skipSpace(this.compiled, this.offsets[index]!) >= offset;
    return isAtToken ? this.originOf(this.segments[index]!) : undefined;
  }

  private originOf(segment: SourceMapSegment): Origin | undefined {
    return segment.length === 1
      ? undefined
      : { source: this.map.sources[segment[1]] ?? '', line: segment[2], column: segment[3] };
  }

  /** Where the first token between two offsets that has a place in the source has it. */
  originWithin(start: number, end: number): Origin | undefined {
    const first = lastAtOrBefore(this.offsets, start);
    for (let index = first; (this.offsets[index] ?? end) < end; index++) {
      const origin = this.originOf(this.segments[index]!);
      if (origin) return origin;
    }
    return undefined;
  }

  /** As `originWithin`, but not for a token that only follows a mapped one on its line. */
  ownOriginWithin(start: number, end: number): Origin | undefined {
    const first = lastAtOrBefore(this.offsets, start);
    const next = this.offsets[first] === start ? start : this.offsets[first + 1];
    return next === undefined ? undefined : this.originWithin(next, end);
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
