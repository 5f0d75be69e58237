// What core asks of a plugin. Edits come inner first, so a later wrap encloses an earlier one.
import type { Block, ClassNode, FunctionNode, Node, Parameter, Variables } from './syntax';

/**
 * JavaScript text with two kinds of mark. A hole is filled with a piece of the user's code.
 * Shown text maps to the place of the edit, so that a stack trace through it points there;
 * all other text maps to nothing, which is how coverage tools know to leave it out.
 */
export type Code = string;

const HOLE = '\u0001';
const SHOW = '\u0002';
const HIDE = '\u0003';

export const hole = (index = 0): Code => `${HOLE}${index}${HOLE}`;
export const shown = (text: string): Code => `${SHOW}${text}${HIDE}`;

export type Piece = { hole: number } | { text: string; isShown: boolean };

const PIECES = new RegExp(
  `${HOLE}(\\d+)${HOLE}|${SHOW}([^${HIDE}]*)${HIDE}|[^${HOLE}${SHOW}]+`,
  'g',
);

export function piecesOf(code: Code): Piece[] {
  const pieces: Piece[] = [];
  for (const [all, index, visible] of code.matchAll(PIECES)) {
    pieces.push(
      index === undefined
        ? { text: visible ?? all, isShown: visible !== undefined }
        : { hole: Number(index) },
    );
  }
  return pieces;
}

/** A parameter whose pattern and default leave the list, to be evaluated after the guard. */
export interface Move {
  parameter: Parameter;
  /** Takes the place of the pattern. The default, if there is one, becomes `void 0`. */
  name: string;
  /** A statement. Hole 0 is the pattern, where there is one, and hole 1 the default. */
  code: Code;
}

export type Edit =
  /** Puts an expression in the hole of `code`. */
  | { kind: 'wrap'; node: Node; code: Code }
  /** Starts a function with `guard`, the moves, then `setUp`. An arrow gets a block if need be. */
  | {
      kind: 'enter';
      node: FunctionNode;
      guard: Code;
      moves: Move[];
      setUp: Code;
      /** A rest parameter to add. */
      rest: string | undefined;
    }
  /** Adds statements at the start of a block, after its directives. */
  | { kind: 'prepend'; node: Block; code: Code }
  /** Adds statements at the end of the file. */
  | { kind: 'append'; node: Block; code: Code }
  /** Puts the statements of a block in the hole of `code`. */
  | { kind: 'enclose'; node: Block; code: Code }
  /** Adds statements after a statement. */
  | { kind: 'follow'; node: Node; code: Code }
  /** Adds members at the start of a class. */
  | { kind: 'members'; node: ClassNode; code: Code }
  /** Names an anonymous default export. */
  | { kind: 'name'; node: FunctionNode | ClassNode; name: string }
  /** Turns `const` into `let`. */
  | { kind: 'unfreeze'; node: Variables };
