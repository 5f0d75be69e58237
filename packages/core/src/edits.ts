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
const FAINT = '\u0004';

export const hole = (index = 0): Code => `${HOLE}${index}${HOLE}`;
export const shown = (text: string): Code => `${SHOW}${text}${HIDE}`;

/**
 * Shown for Istanbul, which drops a node when either end is unmapped. Hidden for Vitest,
 * whose V8 coverage would count the node that starts with it.
 */
export const faint = (text: string): Code => `${FAINT}${text}${HIDE}`;

export type Piece = { hole: number } | { text: string; mark: 'shown' | 'faint' | undefined };

const PIECES = new RegExp(
  `${HOLE}(\\d+)${HOLE}|([${SHOW}${FAINT}])([^${HIDE}]*)${HIDE}|[^${HOLE}${SHOW}${FAINT}]+`,
  'g',
);

export function piecesOf(code: Code): Piece[] {
  const pieces: Piece[] = [];
  for (const [all, index, opening, text = all] of code.matchAll(PIECES)) {
    const mark = opening === SHOW ? 'shown' : opening === FAINT ? 'faint' : undefined;
    pieces.push(index === undefined ? { text, mark } : { hole: Number(index) });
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
  | {
      kind: 'wrap';
      node: Node;
      code: Code;
      /** For a callee: where the engine would have placed the call, had it not been wrapped. */
      callAt?: 'start' | 'end';
    }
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
