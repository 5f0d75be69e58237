// Turns core's text into nodes. A file's snippets are parsed together: one parse each is slower.
import type * as Babel from '@babel/core';
import type { types as t } from '@babel/core';
import { Lines, piecesOf, textOf, type Code } from '@indirections/core';
import type { Slot } from './reader';

type Api = Pick<typeof Babel, 'parseSync' | 'types'>;
type Fields = Record<string | number, t.Node | (t.Node | null)[] | null>;

/** What a snippet needs around it to be valid. */
export type Surround = 'function' | 'async function' | 'function*' | 'async function*' | 'class';

/**
 * Gives the nodes for a hole, when the snippet is used. Given a slot, the hole takes what hangs
 * there, and the slot follows it.
 */
export type Fill = (hole: number) => t.Node | t.Node[] | Slot;

const HOLE = '$$hole';

const holeIn = (node: t.Node): number | undefined =>
  node.type === 'Identifier' && node.name.startsWith(HOLE)
    ? Number(node.name.slice(HOLE.length))
    : undefined;

type Parse = (text: string, options: object) => t.File;

const parsers = new WeakMap<object, Parse>();

/** Babel's bare parser, since `parseSync` loads a config for each call. */
function parserOf(api: Api): Parse {
  if (!parsers.has(api.types)) {
    const parserOverride = (text: string, options: object, parse: Parse): t.File => {
      parsers.set(api.types, parse);
      return parse(text, options);
    };
    const plugins = [{ parserOverride } as Babel.PluginItem];
    api.parseSync('', {
      babelrc: false,
      configFile: false,
      browserslistConfigFile: false,
      plugins,
    });
  }
  return parsers.get(api.types)!;
}

/** Statements that the printer writes as they are, and that nothing else can read. */
const verbatim = (text: string): t.Statement => ({
  type: 'ExpressionStatement',
  expression: { type: 'Identifier', name: text.trim().replace(/;$/, '') },
});

export class Snippets {
  private text = '';
  private count = 0;
  private parsed: t.Statement[] | undefined;
  /** For the offset of a token in `text`, the offset in the source that it maps to. */
  private readonly origins = new Map<number, number>();
  private lines: Lines | undefined;

  constructor(
    private readonly api: Api,
    private readonly source = '',
    /** Only the printer will see these nodes. */
    private readonly isLast = false,
  ) {}

  /** The returned function gives the statements or class members, once all have been added. */
  add(code: Code, surround: Surround = 'function'): (fill?: Fill) => t.Node[] {
    if (code === '') return () => [];
    const pieces = piecesOf(code);
    if (
      this.isLast &&
      surround !== 'class' &&
      pieces.every((piece) => 'at' in piece && piece.at === undefined)
    ) {
      return () => [verbatim(textOf(code))];
    }
    this.text += `(${surround === 'class' ? 'class extends _' : `${surround} ()`} {`;
    for (const piece of pieces) {
      if ('at' in piece && piece.at !== undefined) {
        this.origins.set(this.text.length + piece.text.search(/[^.,?[ ]|$/), piece.at);
      }
      this.text += 'hole' in piece ? `${HOLE}${piece.hole}` : piece.text;
    }
    this.text += '});\n';
    const index = this.count++;
    return (fill) => {
      const wrapper = (this.parse()[index] as t.ExpressionStatement)
        .expression as t.FunctionExpression;
      this.adopt(wrapper.body, fill);
      return wrapper.body.body;
    };
  }

  private parse(): t.Statement[] {
    // The private names in it are declared in the user's classes.
    const options = {
      errorRecovery: true,
      allowImportExportEverywhere: true,
      allowSuperOutsideMethod: true,
      attachComment: false,
    };
    return (this.parsed ??= parserOf(this.api)(this.text, options).program.body);
  }

  private placeOf(node: t.Node): t.SourceLocation | undefined {
    const isToken = node.type === 'Identifier' || node.type === 'NumericLiteral';
    const index = isToken ? this.origins.get(node.start!) : undefined;
    if (!index) return undefined;
    const { line, column } = (this.lines ??= new Lines(this.source)).positionOf(index);
    const position = { line: line + 1, column, index };
    return { start: position, end: position } as t.SourceLocation;
  }

  /** Fills the holes, and takes the positions away: Istanbul counts no node without one. */
  private adopt(node: t.Node, fill: Fill | undefined): void {
    node.loc = this.placeOf(node);
    node.start = node.end = undefined;
    if (node.extra?.parenthesized) node.extra = undefined;
    const fields = node as unknown as Fields;
    for (const key of this.api.types.VISITOR_KEYS[node.type]!) {
      const value = fields[key];
      if (Array.isArray(value)) {
        for (let index = value.length - 1; index >= 0; index--) this.settle(value, index, fill);
      } else this.settle(fields, key, fill);
    }
    // A default that was moved is still the branch it was.
    if (node.type === 'AssignmentPattern') node.loc = node.right.loc;
  }

  private settle(holder: object, key: string | number, fill: Fill | undefined): void {
    const node = (holder as Fields)[key] as t.Node | null | undefined;
    if (!node) return;
    const hole = holeIn(node.type === 'ExpressionStatement' ? node.expression : node);
    if (hole === undefined) return this.adopt(node, fill);
    const filling = fill!(hole);
    if (Array.isArray(filling)) (holder as t.Node[]).splice(key as number, 1, ...filling);
    else if ('type' in filling) (holder as Fields)[key] = filling;
    else {
      (holder as Fields)[key] = (filling.holder as Fields)[filling.key]!;
      Object.assign(filling, { holder, key });
    }
  }
}
