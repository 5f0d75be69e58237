// Turns core's text into TypeScript's nodes.
import { piecesOf, type Code } from '@indirections/core';
import type ts from 'typescript';

export type TypeScript = typeof ts;

export interface Filling {
  hole?: (index: number) => ts.Node | readonly ts.Node[];
  /**
   * The user's own identifiers, by name. TypeScript compiles a reference to an import or an export
   * only where it can trace it to one of those.
   */
  names?: Map<string, ts.Identifier>;
  /** What mapped text maps to. */
  place?: ts.TextRange;
}

interface Snippet extends Filling {
  /** The ranges of its text that are mapped. */
  mapped: [start: number, end: number][];
}

const HOLE = '$$hole';

const NO_POSITION = { pos: -1, end: -1 };

export class Snippets {
  /** TypeScript cannot map a node to nothing, so it is mapped past the file's end. */
  private readonly nowhere: ts.TextRange;

  constructor(
    private readonly api: TypeScript,
    private readonly context: ts.TransformationContext,
    file: ts.SourceFile,
  ) {
    this.nowhere = { pos: file.end + 1, end: file.end + 1 };
  }

  private place<Node extends ts.Node>(
    node: Node,
    [start, end]: [number, number],
    { mapped, place }: Snippet,
  ): Node {
    const isShown = (offset: number): boolean =>
      mapped.some(([from, to]) => from <= offset && offset < to);
    const { pos, end: last } = place ?? this.nowhere;
    return this.api.setSourceMapRange(node, {
      pos: isShown(start) ? pos : this.nowhere.pos,
      end: isShown(end - 1) && !this.api.isIdentifier(node) ? last : this.nowhere.end,
    });
  }

  private adopt(node: ts.Node, snippet: Snippet): ts.Node | readonly ts.Node[] {
    const { api } = this;
    const inner = api.isExpressionStatement(node) ? node.expression : node;
    if (api.isIdentifier(inner) && inner.text.startsWith(HOLE)) {
      const filled = snippet.hole!(Number(inner.text.slice(HOLE.length)));
      // A comment after it would be printed inside our text, and one that ends the file has no line break.
      return 'kind' in filled && api.isExpression(filled)
        ? api.setEmitFlags(filled, api.EmitFlags.NoTrailingComments)
        : filled;
    }
    const range: [number, number] = [node.getStart(), node.end];
    if (api.isIdentifier(node)) {
      const { parent } = node as { parent: ts.Node & { name?: ts.Node } };
      const written = parent.name === node ? undefined : snippet.names?.get(node.text);
      return this.place(
        api.setOriginalNode(api.factory.createIdentifier(node.text), written),
        range,
        snippet,
      );
    }
    const adopted = api.visitEachChild(node, (child) => this.adopt(child, snippet), this.context);
    // The position of a `?` or `&&` in the snippet could be taken for that of a comment in the user's file.
    api.forEachChild(node, (child) => {
      const { FirstPunctuation, LastPunctuation } = api.SyntaxKind;
      if (FirstPunctuation <= child.kind && child.kind <= LastPunctuation)
        api.setTextRange(child, NO_POSITION);
    });
    // With no position, its text is not looked for in the user's file.
    api.forEachChild(
      adopted,
      () => undefined,
      (list) => void api.setTextRange(list, NO_POSITION),
    );
    const flags = adopted.flags | api.NodeFlags.Synthesized;
    Object.assign(adopted, NO_POSITION, { flags, original: undefined, parent: undefined });
    return this.place(adopted, range, snippet);
  }

  private parse(head: string, code: Code, filling: Filling): [ts.Statement, Snippet] {
    const snippet: Snippet = { ...filling, mapped: [] };
    let text = `${head} {`;
    for (const piece of piecesOf(code)) {
      const start = text.length;
      text += 'hole' in piece ? HOLE + piece.hole : piece.text;
      if ('mark' in piece && piece.mark) snippet.mapped.push([start, text.length]);
    }
    const { statements } = this.api.createSourceFile(
      'guard.ts',
      `${text}}`,
      this.api.ScriptTarget.Latest,
      true,
    );
    return [statements[0]!, snippet];
  }

  statements(code: Code, filling: Filling = {}): ts.Statement[] {
    if (code === '') return [];
    const [holder, snippet] = this.parse('async function* _()', code, filling);
    const { body } = holder as ts.FunctionDeclaration;
    return body!.statements.flatMap((node) => this.adopt(node, snippet) as ts.Statement);
  }

  expression(code: Code, filling: Filling): ts.Expression {
    return (this.statements(`${code};`, filling)[0] as ts.ExpressionStatement).expression;
  }

  members(code: Code, filling: Filling): ts.ClassElement[] {
    const [holder, snippet] = this.parse('class _ extends _', code, filling);
    return (holder as ts.ClassDeclaration).members.map(
      (node) => this.adopt(node, snippet) as ts.ClassElement,
    );
  }
}
