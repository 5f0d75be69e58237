// What core asks of a plugin. Edits come inner first, so a later wrap encloses an earlier one.
import type { Block, ClassNode, Export, FunctionNode, Node } from './syntax';
import type { Parameter, Range, Variables } from './syntax';

/**
 * JavaScript text with two kinds of mark. A hole is filled with a piece of the user's code.
 * Mapped text maps to the place of the edit, so that a stack trace through it points there;
 * all other text maps to nothing, which is how coverage tools know to leave it out.
 */
export type Code = string;

const HOLE = '\u0001';
const OPEN = '\u0002';
const CLOSE = '\u0003';
const OPEN_FOR_ISTANBUL = '\u0004';
const AT = '\u0005';
const COUNTED = '\u0006';

export const hole = (index = 0): Code => `${HOLE}${index}${HOLE}`;
/** `at` is the offset in the source that it maps to, where that is not the place of the edit. */
export const mapped = (text: string, at?: number): Code =>
  `${OPEN}${at === undefined || at < 0 ? '' : `${at}${AT}`}${text}${CLOSE}`;

/**
 * Mapped for Istanbul, which drops a node when either end is unmapped. Unmapped for Vitest,
 * whose V8 coverage would count the node that starts with it.
 */
export const mappedForIstanbul = (text: string): Code => `${OPEN_FOR_ISTANBUL}${text}${CLOSE}`;

/** What V8's coverage of a function or branch of ours is to count for. */
export interface Counted {
  /** A branch of the source. Without it, the count is dropped. */
  branch?: Range;
  /** For the start of a function of the user's that our text has lengthened: where it starts without us. */
  startsAt?: number;
  /** The name of the one function that it makes. V8 does not list that function until ours has run. */
  makes?: string;
}

/** Goes ahead of a function or branch of ours that has the user's code inside. */
export const countedAs = (counted: Counted = {}): Code =>
  `${COUNTED}${JSON.stringify(counted)}${CLOSE}`;

export interface TextPiece {
  text: string;
  mark: 'mapped' | 'mappedForIstanbul' | undefined;
  at: number | undefined;
  countedAs?: Counted;
}

export type Piece = { hole: number } | TextPiece;

const MARKS = /[\u0001\u0002\u0004\u0006]/g; // eslint-disable-line no-control-regex -- the marks above

export function piecesOf(code: Code): Piece[] {
  const pieces: Piece[] = [];
  let counted: Counted | undefined;
  function addText(text: string, mark?: TextPiece['mark'], at?: number): void {
    pieces.push({ text, mark, at, countedAs: counted });
    counted = undefined;
  }
  for (let from = 0; from < code.length;) {
    MARKS.lastIndex = from;
    const start = MARKS.test(code) ? MARKS.lastIndex - 1 : code.length;
    if (start > from) addText(code.slice(from, start));
    if (start === code.length) break;
    const opening = code[start];
    const end = code.indexOf(opening === HOLE ? HOLE : CLOSE, start + 1);
    const inside = code.slice(start + 1, end);
    from = end + 1;
    if (opening === HOLE) pieces.push({ hole: Number(inside) });
    else if (opening === COUNTED) counted = JSON.parse(inside) as Counted;
    else {
      const textAt = inside.indexOf(AT) + 1;
      const at = textAt > 0 ? parseInt(inside) : undefined;
      addText(inside.slice(textAt), opening === OPEN ? 'mapped' : 'mappedForIstanbul', at);
    }
  }
  return pieces;
}

/** The text of `code`, with what `fill` gives in each hole. */
export const textOf = (code: Code, fill: (hole: number) => string = () => ''): string =>
  piecesOf(code)
    .map((piece) => ('hole' in piece ? fill(piece.hole) : piece.text))
    .join('');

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
  /** Writes an expression anew. Only `holes` are kept of it, each used once and in source order. */
  | { kind: 'rewrite'; node: Node; code: Code; holes: Node[] }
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
  /** Writes statements in the place of `export default`. Its expression goes in the hole. */
  | { kind: 'restate'; node: Export; code: Code }
  /** Adds members at the start of a class. */
  | { kind: 'members'; node: ClassNode; code: Code }
  /** Names an anonymous default export. */
  | { kind: 'name'; node: FunctionNode | ClassNode; name: string }
  /** Turns `const` into `let`. */
  | { kind: 'unfreeze'; node: Variables };

const sizeOf = ({ node }: Edit): number => node.end - node.start;

/** Two lists for one tree as one, for a plugin that edits text and so needs them inner first. */
export function mergeEdits(routes: Edit[], guards: Edit[]): Edit[] {
  const entered = new Map(
    routes.flatMap((edit) => (edit.kind === 'enter' ? [[edit.node, edit] as const] : [])),
  );
  const joined = new Set<Edit>();
  const withRoutes = guards.map((edit) => {
    const other = edit.kind === 'enter' && entered.get(edit.node);
    if (!other) return edit;
    joined.add(other);
    return { ...edit, setUp: edit.setUp + other.setUp };
  });
  return [...routes.filter((edit) => !joined.has(edit)), ...withRoutes].sort(
    (a, b) => sizeOf(a) - sizeOf(b) || Number(b.kind === 'enter') - Number(a.kind === 'enter'),
  );
}
