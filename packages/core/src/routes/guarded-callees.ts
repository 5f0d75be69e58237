// Finds the calls that can only reach a function with a guard. Those need no route.
import type { Plan } from '../plan/plan-file';
import type { Block, FunctionNode, Node } from '../syntax';
import { forEachChild, namesIn, walk } from '../tree';

/** The names that `node` itself declares, each with the value that it starts with. */
function declaredBy(node: Node): [name: string, value: Node | undefined][] {
  const allOf = (target: Node): [string, undefined][] =>
    namesIn(target).map(({ name }) => [name, undefined]);
  switch (node.kind) {
    case 'variables':
      return node.declarators.flatMap(({ target, value }): [string, Node | undefined][] =>
        target.kind === 'name' ? [[target.name, value]] : allOf(target),
      );
    case 'function':
      return node.form === 'declaration' && node.name ? [[node.name, node]] : [];
    case 'class':
    case 'enum':
    case 'namespace':
      return node.name ? [[node.name, undefined]] : [];
    case 'catch':
      return allOf(node.children[0]!);
    case 'import':
      return node.names.map(({ local }) => [local, undefined]);
    default:
      return [];
  }
}

export function callsOfGuarded(program: Block, { edits, text, facts }: Plan): Set<Node> {
  const guarded = new Set<Node | undefined>(
    edits.flatMap((edit) => (edit.kind === 'enter' && edit.guard !== '' ? edit.node : [])),
  );
  if (facts.usesEval || guarded.size === 0) return new Set();
  const assigned = new Set<string>();
  const found = new Map<Node, string>();
  /** For each name, whether it holds a guarded function. The innermost declaration comes last. */
  const scopes = new Map<string, boolean[]>();
  /** The names that the current function gives another value too, in any of its blocks. */
  let doubtful = new Set<string>();

  function within(names: string[], holdsGuarded: boolean, visitInside: () => void): void {
    for (const name of names)
      (scopes.get(name) ?? scopes.set(name, []).get(name)!).push(holdsGuarded);
    visitInside();
    for (const name of names) scopes.get(name)!.pop();
  }

  function visitScope(owner: FunctionNode | Block): void {
    const outer = doubtful;
    const parameters = owner.kind === 'function' ? owner.parameters : [];
    doubtful = new Set(parameters.flatMap(({ target }) => namesIn(target).map(({ name }) => name)));
    if (
      owner.kind === 'function' &&
      owner.form === 'expression' &&
      owner.name &&
      !guarded.has(owner)
    )
      doubtful.add(owner.name);
    walk(owner, (node) => {
      if (node === owner) return true;
      for (const [name, value] of declaredBy(node)) if (!guarded.has(value)) doubtful.add(name);
      return node.kind !== 'function';
    });
    within([...doubtful], false, () =>
      owner.kind === 'block' ? visitBlock(owner) : forEachChild(owner, visit),
    );
    doubtful = outer;
  }

  function visitBlock(block: Block): void {
    const names = block.children
      .flatMap((statement) =>
        declaredBy((statement.kind === 'export' && statement.value) || statement),
      )
      .flatMap(([name]) => (doubtful.has(name) ? [] : name));
    within(names, true, () => forEachChild(block, visit));
  }

  function visit(node: Node): void {
    // The gate assigns for `replaceValue`, which sees to the route itself.
    if (node.kind === 'function') return node.name === text.gate ? undefined : visitScope(node);
    if (node.kind === 'block') return visitBlock(node);
    // What a namespace exports is a property of it, which any code may assign to.
    if (node.kind === 'namespace' && node.body.kind === 'block') {
      for (const statement of node.body.children) {
        const exported = statement.kind === 'export' && statement.value;
        for (const [name] of exported ? declaredBy(exported) : []) assigned.add(name);
      }
    }
    if (node.kind === 'assignment') for (const { name } of namesIn(node.target)) assigned.add(name);
    const callee = node.kind === 'call' && !node.isNew && !node.optional && node.callee;
    if (callee && callee.kind === 'name' && scopes.get(callee.name)?.at(-1))
      found.set(node, callee.name);
    forEachChild(node, visit);
  }

  visitScope(program);
  return new Set([...found].flatMap(([call, name]) => (assigned.has(name) ? [] : call)));
}
