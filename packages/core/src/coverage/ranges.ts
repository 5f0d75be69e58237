// V8 counts ranges of the text that ran, so no source map can hide a guard's branch from it. Here those
// ranges are turned into the ones that it would have counted in the text without ours.
import type { Counted } from '../edits';
import { lastAtOrBefore } from '../lines';
import type { GuessedNames } from './guessed-names';

/** A stretch of the text that ran, from `start` to the next. It is a copy of the plain text at `from`, or ours in place of `from` to `to`. */
export type Span = [start: number, from: number, to?: number];

/** What a writer knows of its edits. It travels in the file's source map, under `INSERTIONS_KEY`. */
export interface Insertions {
  spans: Span[];
  /** By the offset at which V8's range starts. */
  counted: Record<number, Counted>;
  /** By offsets in the text without ours. */
  guessedNames: GuessedNames;
  /** The lines and the source map of the text without ours. Absent where that had no map. */
  plain?: { lineLengths: number[]; mappings: string };
}

export const INSERTIONS_KEY = 'x_indirections_insertions';

interface CountedRange {
  startOffset: number;
  endOffset: number;
  count: number;
}

/** As in the inspector's protocol. The first range is the whole function. */
export interface CountedFunction {
  functionName: string;
  ranges: CountedRange[];
  isBlockCoverage: boolean;
}

const contains = (outer: CountedRange, inner: CountedRange): boolean =>
  outer.startOffset <= inner.startOffset && inner.endOffset <= outer.endOffset;

const outerFirst = (a: CountedRange, b: CountedRange): number =>
  a.startOffset - b.startOffset || b.endOffset - a.endOffset;

const keyOf = ({ startOffset, endOffset }: CountedRange): string => `${startOffset} ${endOffset}`;

/** Gives a function that moves a range to the plain text, or gives undefined for one that holds only our text. */
function mover(
  { spans, counted }: Insertions,
  shift: number,
): (range: CountedRange) => CountedRange | undefined {
  const starts = spans.map(([start]) => start + shift);
  let copies = 0;
  const copiesUpTo = spans.map(([, , to]) => (copies += Number(to === undefined)));
  return ({ startOffset, endOffset, count }) => {
    const { branch, startsAt } = counted[startOffset - shift] ?? {};
    if (branch) return { startOffset: branch.start + shift, endOffset: branch.end + shift, count };
    const [first, last] = [startOffset, endOffset - 1].map((offset) =>
      Math.max(0, lastAtOrBefore(starts, offset)),
    ) as [number, number];
    const [[start, from, to], [lastStart, lastFrom, lastTo]] = [spans[first]!, spans[last]!];
    if (to !== undefined && copiesUpTo[last] === copiesUpTo[first]) return undefined;
    // A runner may have put a function's head in front of the file.
    const movedStart = to === undefined ? from + startOffset - start : (startsAt ?? from) + shift;
    return {
      startOffset: startOffset < shift ? startOffset : movedStart,
      endOffset: lastTo === undefined ? lastFrom + endOffset - lastStart : lastTo + shift,
      count,
    };
  };
}

/** `shift` is the length of what the runner has put in front of the file. */
export function withoutInsertions(
  functions: CountedFunction[],
  insertions: Insertions,
  shift = 0,
): CountedFunction[] {
  const move = mover(insertions, shift);
  const markOf = ({ startOffset }: CountedRange): Counted | undefined =>
    insertions.counted[startOffset - shift];
  const isDropped = (range: CountedRange): boolean =>
    markOf(range) !== undefined && (markOf(range)!.branch ?? markOf(range)!.startsAt) === undefined;
  function nameWithoutUs(name: string, whole: CountedRange): string {
    const isScript = whole === all[0]!.ranges[0];
    const guessed = isScript ? undefined : insertions.guessedNames[whole.startOffset - shift];
    // V8's own guess is the fuller one, where our text is not in it.
    return guessed === undefined || (guessed && name.includes(guessed)) ? name : guessed;
  }
  const all: CountedFunction[] = [];
  const made: CountedFunction[] = [];
  /** The user's branches inside a function of ours. */
  const strays: CountedRange[] = [];
  for (const fn of functions) {
    const [counted, ...inner] = fn.ranges as [CountedRange, ...CountedRange[]];
    const whole = move(counted);
    if (!whole) continue;
    const branches = inner.flatMap((range) => (isDropped(range) ? [] : (move(range) ?? [])));
    const functionName = markOf(counted)?.makes;
    if (!isDropped(counted)) all.push({ ...fn, ranges: [whole, ...branches] });
    else if (functionName === undefined) strays.push(...branches);
    else if (whole.count === 0)
      made.push({ functionName, ranges: [whole], isBlockCoverage: false });
  }
  const listed = new Set(all.map(({ ranges }) => keyOf(ranges[0]!)));
  all.push(...made.filter(({ ranges }) => !listed.has(keyOf(ranges[0]!))));
  all.sort((a, b) => outerFirst(a.ranges[0]!, b.ranges[0]!));
  for (const range of strays)
    all.findLast(({ ranges }) => contains(ranges[0]!, range))?.ranges.push(range);
  return all.map(({ functionName, ranges: [whole, ...branches], isBlockCoverage }) => ({
    functionName: nameWithoutUs(functionName, whole!),
    ranges: [whole!, ...branches.sort(outerFirst)],
    isBlockCoverage,
  }));
}
