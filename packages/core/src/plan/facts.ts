// What must be known about the whole file before any of it is planned. Names are compared
// without regard to scope: each rule that reads these facts errs on the safe side.
import type { Call, Entry, FunctionNode, Node, PatternPart, TypeShape } from '../syntax';
import { chainOf, forEachChild, namesIn, stores, walk } from '../tree';

/** `value` is stored in `target`, or under `key`. */
export type Flow = { value: Node } & ({ target: Node } | { key: string });

export interface Facts {
  /** How many times each name is declared. */
  declared: Map<string, number>;
  assigned: Set<string>;
  /** Names whose declarations a compiler inspects, for an enum or a hoisted mock factory. */
  inspected: Set<string>;
  /** The source of each imported name. */
  imports: Map<string, string>;
  flows: Flow[];
  parts: PatternPart[];
  aliases: Map<string, TypeShape>;
  usesEval: boolean;
  usingNewTarget: Set<FunctionNode>;
  usingArguments: Set<FunctionNode>;
  declaringArguments: Set<FunctionNode>;
}

/** Jest and Vitest move these above the imports, and refuse variables they do not know. */
export function isMockFactoryCall({ callee }: Call): boolean {
  if (callee.kind !== 'member') return false;
  let root = callee.object;
  while (root.kind === 'call' && root.callee.kind === 'member') root = root.callee.object;
  return (
    root.kind === 'name' &&
    /^(jest|vi)$/.test(root.name) &&
    /^(mock|doMock|unstable_mockModule|hoisted)$/.test(callee.key.text ?? '')
  );
}

export function collectFacts(program: Node): Facts {
  const facts: Facts = {
    declared: new Map(),
    assigned: new Set(),
    inspected: new Set(),
    imports: new Map(),
    flows: [],
    parts: [],
    aliases: new Map(),
    usesEval: false,
    usingNewTarget: new Set(),
    usingArguments: new Set(),
    declaringArguments: new Set(),
  };
  /** The nearest function that has a `this` and an `arguments` of its own. */
  let owner: FunctionNode | undefined;

  function declare(name: string | undefined): void {
    if (name === undefined) return;
    facts.declared.set(name, (facts.declared.get(name) ?? 0) + 1);
    if (name === 'arguments' && owner) facts.declaringArguments.add(owner);
  }

  const declareAll = (target: Node): void => namesIn(target).forEach(({ name }) => declare(name));

  const inspect = (node: Node): void =>
    walk(node, (inner) => void (inner.kind === 'name' && facts.inspected.add(inner.name)));

  function noteParts(parts: PatternPart[]): void {
    for (const part of parts) {
      if (part.fallback) facts.flows.push({ target: part.target, value: part.fallback });
      if (part.key) facts.parts.push(part);
    }
  }

  function noteEntries(entries: Entry[]): void {
    for (const { role, key, value } of entries) {
      if (role === 'field' && value && key?.text) facts.flows.push({ key: key.text, value });
    }
  }

  function noteCall(node: Call): void {
    const { callee, args } = node;
    if (isMockFactoryCall(node)) inspect(node);
    if (callee.kind === 'name' && callee.name === 'eval') {
      facts.usesEval = true;
      if (owner) facts.usingNewTarget.add(owner);
      if (owner) facts.usingArguments.add(owner);
    }
    // import('fs').then((fs) => …)
    const target = args[0]?.kind === 'function' ? args[0].parameters[0]?.target : undefined;
    if (target && callee.kind === 'member' && callee.object.kind === 'call') {
      if (chainOf(callee.object.callee)?.[0] === 'import') {
        facts.flows.push({ target, value: callee.object });
      }
    }
  }

  function note(node: Node): void {
    switch (node.kind) {
      case 'name':
        if (owner && node.name === 'new.target') facts.usingNewTarget.add(owner);
        if (owner && node.name === 'arguments') facts.usingArguments.add(owner);
        return;
      case 'call':
        return noteCall(node);
      case 'assignment':
        for (const { name } of namesIn(node.target)) facts.assigned.add(name);
        if (stores(node) && node.value)
          facts.flows.push({ target: node.target, value: node.value });
        return;
      case 'variables':
        for (const { target, value } of node.declarators) {
          declareAll(target);
          if (value) facts.flows.push({ target, value });
        }
        return;
      case 'pattern':
        return noteParts(node.parts);
      case 'class':
        declare(node.name);
        return noteEntries(node.entries);
      case 'object':
        return noteEntries(node.entries);
      case 'catch':
        return declareAll(node.children[0]!);
      case 'import':
        for (const { local } of node.names) {
          declare(local);
          facts.imports.set(local, node.source);
        }
        return;
      case 'enum':
        inspect(node);
        return declare(node.name);
      case 'namespace':
        return declare(node.name);
      case 'alias':
        facts.aliases.set(node.name, node.type);
    }
  }

  function visit(node: Node): void {
    if (node.kind !== 'function') {
      note(node);
      return forEachChild(node, visit);
    }
    const outer = owner;
    declare(node.name);
    if (node.form !== 'arrow') owner = node;
    for (const { target } of node.parameters) declareAll(target);
    noteParts(node.parameters);
    forEachChild(node, visit);
    owner = outer;
  }

  visit(program);
  return facts;
}
