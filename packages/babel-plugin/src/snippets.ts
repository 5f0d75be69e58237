// Turns core's text into nodes. A file's snippets are parsed together: one parse each is slower.
import type * as Babel from '@babel/core';
import type { types as t } from '@babel/core';
import { piecesOf, type Code } from '@indirections/core';

type Api = Pick<typeof Babel, 'parseSync' | 'types'>;

/** What a snippet needs around it to be valid. */
export type Surround = 'function' | 'async function' | 'function*' | 'async function*' | 'class';

/** Gives the nodes for a hole. It is asked when the snippet is used, not when it is added. */
export type Fill = (hole: number) => t.Node | t.Node[];

const HOLE = '$$hole';

const holeIn = (node: t.Node): number | undefined =>
  node.type === 'Identifier' && node.name.startsWith(HOLE)
    ? Number(node.name.slice(HOLE.length))
    : undefined;

export class Snippets {
  private readonly texts: string[] = [];
  private parsed: t.Statement[] | undefined;

  constructor(private readonly api: Api) {}

  /** The returned function gives the statements or class members, once all have been added. */
  add(code: Code, surround: Surround = 'function'): (fill?: Fill) => t.Node[] {
    if (code === '') return () => [];
    const text = piecesOf(code)
      .map((piece) => ('hole' in piece ? `${HOLE}${piece.hole}` : piece.text))
      .join('');
    const head = surround === 'class' ? 'class extends _' : `${surround} ()`;
    const index = this.texts.push(`(${head} {${text}});`) - 1;
    return (fill) => {
      const wrapper = (this.parse()[index] as t.ExpressionStatement)
        .expression as t.FunctionExpression;
      this.adopt(wrapper.body, fill);
      return wrapper.body.body;
    };
  }

  private parse(): t.Statement[] {
    return (this.parsed ??= this.api.parseSync(this.texts.join('\n'), {
      babelrc: false,
      configFile: false,
      browserslistConfigFile: false,
      sourceType: 'script',
      // The private names in it are declared in the user's classes.
      parserOpts: { errorRecovery: true, attachComment: false },
    })!.program.body);
  }

  /** Fills the holes, and takes the positions away: Istanbul counts no node without one. */
  private adopt(node: t.Node, fill: Fill | undefined): void {
    node.loc = node.start = node.end = undefined;
    if (node.extra?.parenthesized) node.extra = undefined;
    const fields = node as unknown as Record<string, t.Node | (t.Node | null)[] | null>;
    for (const key of this.api.types.VISITOR_KEYS[node.type]!) {
      const value = fields[key];
      if (Array.isArray(value))
        fields[key] = value.flatMap((child) => child && this.filled(child, fill));
      else if (value) fields[key] = this.filled(value, fill);
    }
    // A default that was moved is still the branch it was.
    if (node.type === 'AssignmentPattern') node.loc = node.right.loc;
  }

  private filled(node: t.Node, fill: Fill | undefined): t.Node | t.Node[] {
    const hole = holeIn(node.type === 'ExpressionStatement' ? node.expression : node);
    if (hole !== undefined) return fill!(hole);
    this.adopt(node, fill);
    return node;
  }
}
