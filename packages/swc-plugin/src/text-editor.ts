import { piecesOf, type Code, type Counted, type Syntax } from '@indirections/core';

export type Range = Syntax.Range;

/** New text, which maps to `origin` or to nothing, or a range of the source that moves here. */
export type Part = Pick<Stretch, 'text' | 'origin' | 'isForIstanbul' | 'countedAs'> | Range;

/** A stretch of the output. Copied text maps offset by offset; new text maps to one place. */
export interface Stretch {
  text: string;
  origin: number | undefined;
  isCopy: boolean;
  isForIstanbul?: boolean;
  countedAs?: Counted;
  /** For new text: the range of the source that it stands in place of, which may be empty. */
  replaces?: Range;
}

interface Insertion {
  offset: number;
  /** It belongs to what ends here, and not to what starts here. */
  closes: boolean;
  /** At one offset, an inner edit closes first and opens last. */
  order: number;
  parts: Part[];
  /** Where the source goes on after it. */
  resumesAt: number;
  /** The edits up to there belong to the text that it replaces. */
  takesEdits: boolean;
}

export const partsOf = (code: Code, origin: number, holes: (Range | undefined)[] = []): Part[] =>
  piecesOf(code).map((piece) =>
    'hole' in piece
      ? holes[piece.hole]!
      : {
          text: piece.text,
          origin: piece.mark && (piece.at ?? origin),
          isForIstanbul: piece.mark === 'mappedForIstanbul',
          countedAs: piece.countedAs,
        },
  );

const ASCII_WORD = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w$]/.test(String.fromCharCode(code))),
);

/** Beyond ASCII it errs towards a space too many. */
const isInWord = (code: number): boolean => code > 127 || ASCII_WORD[code] === 1;

/**
 * Edits a text by position. magic-string would do the same, but it cannot map new text to a
 * chosen place or to nothing, which coverage and stack traces both depend on.
 */
export class TextEditor {
  private readonly insertions: Insertion[] = [];

  constructor(private readonly source: string) {}

  private add(
    offset: number,
    closes: boolean,
    parts: Part[],
    resumesAt = offset,
    takesEdits = false,
  ): void {
    const order = closes ? this.insertions.length : -this.insertions.length;
    this.insertions.push({ offset, closes, order, parts, resumesAt, takesEdits });
  }

  open(offset: number, parts: Part[]): void {
    this.add(offset, false, parts);
  }

  close(offset: number, parts: Part[]): void {
    this.add(offset, true, parts);
  }

  /** The edits made so far within `range` go with it, should it be moved elsewhere. */
  replace({ start, end }: Range, parts: Part[]): void {
    this.add(start, false, parts, end, true);
  }

  /** For the punctuation between expressions, which has no edits of its own. */
  overwrite({ start, end }: Range, parts: Part[]): void {
    this.add(start, false, parts, end);
  }

  render(): Stretch[] {
    const { source } = this;
    const insertions = this.insertions.sort(
      (a, b) => a.offset - b.offset || Number(b.closes) - Number(a.closes) || a.order - b.order,
    );
    const output: Stretch[] = [];
    /** For each replaced range, by its start: the index of the first insertion inside it. */
    const insideOf = new Map<number, number>();
    insertions.forEach(({ offset, takesEdits }, index) => {
      if (takesEdits) insideOf.set(offset, index + 1);
    });

    const copy = (start: number, end: number): void => {
      if (end > start)
        output.push({
          text: source.slice(start, end),
          origin: start,
          isCopy: true,
          isForIstanbul: false,
        });
    };
    const write = (part: Part, replaces: Range): void => {
      if (!('text' in part)) return emit(part, insideOf.get(part.start)!, false);
      const { text, origin, isForIstanbul, countedAs } = part;
      const before = output[output.length - 1]?.text ?? ' ';
      const runsOn = isInWord(text.charCodeAt(0)) && isInWord(before.charCodeAt(before.length - 1));
      output.push({
        text: runsOn ? ` ${text}` : text,
        origin,
        isCopy: false,
        isForIstanbul,
        countedAs,
        replaces,
      });
    };
    const emit = ({ start, end }: Range, first: number, isWhole: boolean): void => {
      let cursor = start;
      let skippedUpTo = -1;
      for (let index = first; index < insertions.length; index++) {
        const { offset, closes, parts, resumesAt, takesEdits } = insertions[index]!;
        if (offset > end || (offset === end && !closes && !isWhole)) break;
        if (offset < skippedUpTo || (offset === skippedUpTo && closes)) continue;
        copy(cursor, offset);
        const replaces = { start: offset, end: resumesAt };
        for (const part of parts) write(part, replaces);
        cursor = resumesAt;
        if (takesEdits) skippedUpTo = resumesAt;
      }
      copy(cursor, end);
    };
    emit({ start: 0, end: source.length }, 0, true);
    return output;
  }
}
