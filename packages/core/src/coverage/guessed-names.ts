// c8 and Jest count a function only where V8 has a name for it. For an anonymous one V8's parser guesses
// a name from the calls and assignments around it, and our own calls change that guess. V8 cannot be
// asked about a text that does not run, so this follows its rules:
// https://github.com/v8/v8/blob/main/src/parsing/func-name-inferrer.h
import type { FunctionNode, Node } from '../syntax';
import { dottedText, forEachChild, namesIn, stores } from '../tree';

/** By its start, the guess for each function that has no name of its own. It is empty where there is none. */
export type GuessedNames = Record<number, string>;

/** Node 24 has V8 13. */
const EXPECTS_ARROW_CALLS = parseInt(process.versions.v8) >= 13;

/** One pass of the parser. It reads the arrows in `root` too, but settles only the names of `root`'s own functions. */
function guessIn(root: Node, source: string, names: GuessedNames, passes: Node[]): void {
  let waiting: FunctionNode[] = [];
  const own = new Set<Node>();
  const named = new Set<Node | undefined>();
  const withComputedKeys = new Set<Node | undefined>();
  const firstArguments = new Set<Node | undefined>();
  let depth = 0;

  function nameWaiting(name = 'anonymous'): void {
    for (const fn of waiting) if (own.has(fn)) names[fn.start] = name;
    waiting = [];
  }

  /** In `a = f(() => {})` the function is not taken to be `a`. */
  function store(target: Node, value: Node): void {
    if (value.kind === 'call') waiting.pop();
    else
      nameWaiting(
        dottedText(target)?.replace(/\.prototype(?![\w$])/g, '') ?? namesIn(target)[0]?.name,
      );
  }

  function visitFunction(fn: FunctionNode): void {
    const before = source.slice(Math.max(0, fn.start - 40), fn.start).trimEnd();
    // V8 expects this one to be called at once, parses it whole, and gives it no name.
    const mayBeCalled = fn.form === 'expression' || (fn.form === 'arrow' && EXPECTS_ARROW_CALLS);
    if (mayBeCalled && /[(!]$/.test(before) && !firstArguments.has(fn)) {
      visitInside(fn);
      if (fn.name === undefined) waiting.push(fn);
      if (fn.name === undefined && depth === 0 && !named.has(fn)) names[fn.start] = '';
      return;
    }
    if (depth === 0) passes.push(fn);
    if (fn.form === 'arrow') {
      depth++;
      visitInside(fn);
      depth--;
    }
    if (fn.name !== undefined || (fn.form === 'method' && !withComputedKeys.has(fn))) return;
    waiting.push(fn);
    if (depth > 0 || named.has(fn)) return;
    own.add(fn);
    names[fn.start] = '';
  }

  function visitInside(node: Node): void {
    // These get a real name from where they are stored.
    if (node.kind === 'function') for (const { fallback } of node.parameters) named.add(fallback);
    if (node.kind === 'pattern') for (const { fallback } of node.parts) named.add(fallback);
    if (node.kind === 'export') named.add(node.value);
    forEachChild(node, visit);
  }

  function visit(node: Node): void {
    switch (node.kind) {
      case 'function':
        return visitFunction(node);
      case 'call':
        firstArguments.add(node.args[0]);
        visitInside(node);
        if (!node.isNew) waiting.pop();
        return;
      case 'assignment':
        if (node.target.kind === 'name') named.add(node.value);
        visitInside(node);
        if (stores(node) && node.value) store(node.target, node.value);
        else if (node.value) waiting.pop();
        return;
      case 'variables':
        for (const { target, value } of node.declarators) {
          named.add(value);
          visit(target);
          if (value) visit(value);
          if (value) store(target, value);
        }
        return;
      case 'pattern':
        visitInside(node);
        // The parser reads it as an object literal at first.
        if (node.isObject && node.parts.length > 0) nameWaiting(node.parts[0]!.key?.text);
        return;
      case 'object':
      case 'class':
        if (node.kind === 'class' && node.base) visit(node.base);
        for (const { key, value } of node.entries) {
          if (key && 'expression' in key) {
            visit(key.expression);
            if (node.kind === 'object') withComputedKeys.add(value);
          } else {
            named.add(value);
          }
          if (value) visit(value);
          nameWaiting(key?.text);
        }
        return;
      default:
        return visitInside(node);
    }
  }

  visitInside(root);
}

export function guessedNamesIn(program: Node, source: string): GuessedNames {
  const names: GuessedNames = {};
  // V8 parses each function again when it is first called.
  const passes = [program];
  for (const root of passes) guessIn(root, source, names, passes);
  return names;
}
