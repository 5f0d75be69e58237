// SWC's tree has no comments, so both engines find the ignore marks in the text.
import type { Node } from './syntax';
import { walk } from './tree';

const MARK =
  /\/\*+\s*indirections-ignore(-file)?(?![\w-])[^]*?\*\/|\/\/\s*indirections-ignore(-file)?(?![\w-]).*/g;
const SPACE_AND_COMMENTS = /(?:\s|\/\*[^]*?\*\/|\/\/.*)*/y;

/** The offset of the first token at or after `offset`. */
export function skipSpace(source: string, offset: number): number {
  SPACE_AND_COMMENTS.lastIndex = offset;
  SPACE_AND_COMMENTS.test(source);
  return SPACE_AND_COMMENTS.lastIndex;
}

export interface IgnoreMarks {
  file: boolean;
  /** The offsets of the tokens that follow a mark. */
  starts: Set<number>;
}

export function findIgnoreMarks(source: string, program: Node): IgnoreMarks {
  const marks: IgnoreMarks = { file: false, starts: new Set() };
  if (!source.includes('indirections-ignore')) return marks;
  // Blanked, so that a mark quoted in a string is none.
  const characters = source.split('');
  walk(program, (node) => {
    if (node.kind === 'literal') characters.fill('_', node.start, node.end);
  });
  for (const found of characters.join('').matchAll(MARK)) {
    if (found[1] ?? found[2]) marks.file = true;
    else marks.starts.add(skipSpace(source, found.index));
  }
  return marks;
}
