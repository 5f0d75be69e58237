// Questions about the tree that several rules ask.
import type { Assignment, Call, ClassNode, Key, Member, Name, Node, PatternPart } from './syntax';

type Visit = (child: Node) => void;

function visitKey(key: Key | undefined, visit: Visit): void {
  if (key && 'expression' in key) visit(key.expression);
}

function visitParts(parts: PatternPart[], visit: Visit): void {
  for (const { key, target, fallback } of parts) {
    visitKey(key, visit);
    visit(target);
    if (fallback) visit(fallback);
  }
}

/** In source order. */
export function forEachChild(node: Node, visit: Visit): void {
  switch (node.kind) {
    case 'name':
    case 'literal':
    case 'import':
    case 'alias':
      return;
    case 'member':
      visit(node.object);
      return visitKey(node.key, visit);
    case 'call':
      visit(node.callee);
      for (const argument of node.args) visit(argument);
      return;
    case 'tagged':
      visit(node.tag);
      return visit(node.template);
    case 'assignment':
      visit(node.target);
      return node.value && visit(node.value);
    case 'pattern':
      return visitParts(node.parts, visit);
    case 'variables':
      for (const { target, value } of node.declarators) {
        visit(target);
        if (value) visit(value);
      }
      return;
    case 'function':
      visitParts(node.parameters, visit);
      return visit(node.body);
    case 'class':
    case 'object':
      if (node.kind === 'class' && node.base) visit(node.base);
      for (const { key, value } of node.entries) {
        visitKey(key, visit);
        if (value) visit(value);
      }
      return;
    case 'enum':
      for (const { value } of node.members) if (value) visit(value);
      return;
    case 'export':
      return node.value && visit(node.value);
    case 'namespace':
      return visit(node.body);
    default:
      for (const child of node.children) visit(child);
  }
}

/** Visits `node` and all below it, but not below a node for which `visit` returns false. */
export function walk(node: Node, visit: (node: Node) => boolean | void): void {
  const step = (child: Node): void => {
    if (visit(child) !== false) forEachChild(child, step);
  };
  step(node);
}

/** The variables that a declaration's or an assignment's target writes to. */
export function namesIn(target: Node): Name[] {
  if (target.kind === 'name') return [target];
  return target.kind === 'pattern' ? target.parts.flatMap((part) => namesIn(part.target)) : [];
}

/** `['a', 'b', 'c']` for `a.b.c`, and undefined for anything but such a chain. */
export function dottedNameOf(node: Node): string[] | undefined {
  if (node.kind === 'name') return [node.name];
  if (node.kind !== 'member' || node.key.text === undefined) return undefined;
  const chain = dottedNameOf(node.object);
  chain?.push(node.key.text);
  return chain;
}

export const isIdentifier = (text: string): boolean =>
  /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);

/** The text of a chain that can be written again as it is. */
export function dottedText(node: Node): string | undefined {
  const chain = dottedNameOf(node);
  return chain?.every(isIdentifier) && !isOptional(node) ? chain.join('.') : undefined;
}

/** The link before `node` in its chain, or what the chain starts with. */
export const headOf = (node: Member | Call): Node =>
  node.kind === 'member' ? node.object : node.callee;

export const isLink = (node: Node): node is Member | Call =>
  node.kind === 'member' || (node.kind === 'call' && !node.isNew);

/** Whether a `?.` in its chain may cut `node` short. */
export function isOptional(node: Node): boolean {
  if (!isLink(node)) return false;
  const head = headOf(node);
  return node.optional || (isLink(head) && !head.endsChain && isOptional(head));
}

/** Whether evaluating `node` runs none of the user's code. */
export function isInert(node: Node): boolean {
  if (node.kind === 'data') return node.children.every(isInert);
  if (node.kind === 'object') return node.entries.length === 0;
  return node.kind === 'literal' || node.kind === 'function' || node.kind === 'name';
}

/** Whether `node` takes its name from where it is stored, which any wrapping would prevent. */
export const takesName = (node: Node): boolean =>
  (node.kind === 'function' || node.kind === 'class') && node.name === undefined;

/** Whether the value is stored as it is, and not combined with the old one. */
export const stores = ({ operator }: Assignment): boolean =>
  /^(?:\|\||&&|\?\?)?=$/.test(operator ?? '');

/** Whether the class or anything in it has a decorator. */
export const isDecorated = (node: ClassNode): boolean =>
  node.decorated || node.entries.some((entry) => entry.decorated);

/** `c` for `c`, `a.b.c` and `(0, a.c)`, which is how compilers call an import. */
export function lastName(node: Node): string | undefined {
  if (node.kind === 'choice' && node.operator === ',') return lastName(node.children.at(-1)!);
  return node.kind === 'name' ? node.name : node.kind === 'member' ? node.key.text : undefined;
}

/** Whether a JSX tag of this name is a variable, and not a string such as `div`. */
export const isComponentName = (name: string): boolean => /^[^a-z][^-]*$/.test(name);

/** For a JSX element, fragment or attribute: an element directly in it has no braces around it. */
export function markBare(parent: Node): Node {
  forEachChild(parent, (child) => void (child.kind === 'element' && (child.isBare = true)));
  return parent;
}

/** What a chain of members and calls starts with. */
export function rootOf(node: Node): Node {
  while (isLink(node)) node = headOf(node);
  return node;
}
