// Carries out core's edits on Babel's tree.
import type { types as t } from '@babel/core';
import type { Edit, Move, Syntax } from '@indirections/core';
import type { Slot } from './reader';
import type { Snippets, Surround } from './snippets';

type EditOf<Kind> = Extract<Edit, { kind: Kind }>;
type Fields = Record<string | number, t.Node>;

/** Made in two steps, since all snippets are parsed between them. */
type Change = () => void;

const nodeOf = <Held extends t.Node>({ ref }: { ref: unknown }): Held => (ref as Slot<Held>).node;

/** What hangs in the node's place by now, which may be a wrapper around it. */
function current({ ref }: { ref: unknown }): t.Node {
  const { holder, key } = ref as Slot;
  return (holder as Fields)[key]!;
}

function put({ ref }: { ref: unknown }, node: t.Node): void {
  const { holder, key } = ref as Slot;
  (holder as Fields)[key] = node;
}

function placedAs<Placed extends t.Node>(node: Placed, { loc, start, end }: t.Node): Placed {
  return Object.assign(node, { loc, start, end });
}

const identifier = (name: string): t.Identifier => ({ type: 'Identifier', name });

const voidZero = (): t.UnaryExpression => ({
  type: 'UnaryExpression',
  operator: 'void',
  prefix: true,
  argument: { type: 'NumericLiteral', value: 0 },
});

/** The pattern and the default leave the list; the type and the decorators stay. */
function vacate({ parameter, name }: Move): (t.Node | undefined)[] {
  let pattern: t.ObjectPattern | undefined;
  let value: t.Node | undefined;
  if (parameter.target.kind === 'pattern') {
    pattern = nodeOf<t.ObjectPattern>(parameter.target);
    const { typeAnnotation, decorators, optional } = pattern;
    put(
      parameter.target,
      placedAs({ ...identifier(name), typeAnnotation, decorators, optional }, pattern),
    );
    Object.assign(pattern, {
      typeAnnotation: undefined,
      decorators: undefined,
      optional: undefined,
    });
  }
  if (parameter.fallback) {
    const withDefault = nodeOf<t.AssignmentPattern>(parameter);
    value = withDefault.right;
    Object.assign(withDefault, { right: voidZero(), loc: undefined });
  }
  return [pattern, value];
}

function blockOf(read: Syntax.FunctionNode): t.BlockStatement {
  const fn = nodeOf<t.Function>(read);
  if (fn.body.type === 'BlockStatement') return fn.body;
  const returned = placedAs<t.ReturnStatement>(
    { type: 'ReturnStatement', argument: fn.body },
    fn.body,
  );
  const block = placedAs<t.BlockStatement>(
    { type: 'BlockStatement', body: [returned], directives: [] },
    fn.body,
  );
  Object.assign(fn, { body: block, expression: false });
  const slot = read.body.ref as Slot;
  if (slot.holder === fn) Object.assign(slot, { holder: returned, key: 'argument' });
  return block;
}

class Writer {
  /** Statements to go after others, by list. They are added in one pass over each. */
  readonly followers = new Map<t.Node[], Map<t.Node, t.Node[]>>();

  constructor(private readonly snippets: Snippets) {}

  wrap({ node, code }: EditOf<'wrap'>): Change {
    const build = this.snippets.add(`(${code});`);
    return () => {
      const inner = current(node);
      const { expression } = build(() => inner)[0] as t.ExpressionStatement;
      placedAs(expression, inner);
      put(
        node,
        node.kind === 'element' && node.isBare
          ? { type: 'JSXExpressionContainer', expression }
          : expression,
      );
    };
  }

  rewrite({ node, code, holes }: EditOf<'rewrite'>): Change {
    const build = this.snippets.add(`(${code});`);
    return () => {
      const old = current(node);
      const { expression } = build((hole) => holes[hole]!.ref as Slot)[0] as t.ExpressionStatement;
      const { leadingComments, trailingComments } = old;
      put(node, Object.assign(placedAs(expression, old), { leadingComments, trailingComments }));
    };
  }

  enter({ node, guard, moves, setUp, rest }: EditOf<'enter'>): Change {
    const surround: Surround = `${node.async ? 'async ' : ''}function${node.generator ? '*' : ''}`;
    const buildGuard = this.snippets.add(guard, surround);
    const buildMoves = moves.map(({ code }) => this.snippets.add(code));
    const buildSetUp = this.snippets.add(setUp);
    return () => {
      const fn = nodeOf<t.Function>(node);
      const moved = moves.flatMap((move, index) => {
        const holes = vacate(move);
        return buildMoves[index]!((hole) => holes[hole]!);
      });
      if (rest !== undefined) fn.params.push({ type: 'RestElement', argument: identifier(rest) });
      blockOf(node).body.unshift(
        ...([...buildGuard(), ...moved, ...buildSetUp()] as t.Statement[]),
      );
    };
  }

  private inList(node: Syntax.Node, change: (list: t.Node[]) => void): Change {
    return () => {
      const { body } = nodeOf<t.BlockStatement | t.Class>(node);
      change(Array.isArray(body) ? body : body.body);
    };
  }

  prepend({ node, code }: EditOf<'prepend'>): Change {
    const build = this.snippets.add(code);
    return this.inList(node, (list) => list.unshift(...build()));
  }

  append({ node, code }: EditOf<'append'>): Change {
    const build = this.snippets.add(code);
    return this.inList(node, (list) => list.push(...build()));
  }

  enclose({ node, code }: EditOf<'enclose'>): Change {
    const build = this.snippets.add(code);
    return this.inList(node, (list) => {
      this.addFollowers(list);
      list.push(...build(() => list.splice(0)));
    });
  }

  members({ node, code }: EditOf<'members'>): Change {
    const build = this.snippets.add(code, 'class');
    return this.inList(node, (list) => {
      list.unshift(...build());
      // An added constructor has no position, and so maps to the class as an unwritten one does.
      nodeOf<t.Class>(node).body.loc = nodeOf(node).loc;
    });
  }

  follow({ node, code }: EditOf<'follow'>): Change {
    const build = this.snippets.add(code);
    return () => {
      const list = (node.ref as Slot).holder as t.Node[];
      const ofList = this.followers.get(list) ?? new Map<t.Node, t.Node[]>();
      this.followers.set(list, ofList.set(nodeOf(node), build()));
    };
  }

  restate({ node, code }: EditOf<'restate'>): Change {
    const build = this.snippets.add(code);
    return () => {
      const old = nodeOf<t.ExportDefaultDeclaration>(node);
      const list = (node.ref as Slot).holder as t.Node[];
      const added = build(() => old.declaration);
      placedAs(added.at(-1)!, old).leadingComments = old.leadingComments;
      list.splice(list.indexOf(old), 1, ...added);
    };
  }

  name({ node, name }: EditOf<'name'>): Change {
    return () => void Object.assign(nodeOf(node), { id: identifier(name) });
  }

  unfreeze({ node }: EditOf<'unfreeze'>): Change {
    const declaration = nodeOf<t.VariableDeclaration>(node);
    return () => void (declaration.kind === 'const' && (declaration.kind = 'let'));
  }

  addFollowers(list: t.Node[]): void {
    const after = this.followers.get(list);
    if (!after) return;
    this.followers.delete(list);
    for (const node of list.splice(0)) list.push(node, ...(after.get(node) ?? []));
  }
}

export function writeEdits(edits: Edit[], snippets: Snippets): void {
  const writer = new Writer(snippets);
  const changes = edits.map((edit) => writer[edit.kind](edit as never));
  for (const change of changes) change();
  for (const list of [...writer.followers.keys()]) writer.addFollowers(list);
}
