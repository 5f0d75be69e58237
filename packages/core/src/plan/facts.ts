// What must be known about the whole file before any of it is planned. Names are compared
// without regard to scope: each rule that reads these facts errs on the safe side.
import type { Call, Enum, FunctionNode, Node, TypeAlias, TypeShape } from '../syntax';
import { dottedNameOf, forEachChild, isDecorated, namesIn, walk } from '../tree';
import type { Dialect } from './dialect';

export interface Facts {
  /** How many times each name is declared. */
  declared: Map<string, number>;
  assigned: Set<string>;
  /** Names whose declarations a compiler inspects, for an enum, a hoisted mock factory or a call that it evaluates. */
  inspected: Set<string>;
  /** The source of each imported name. */
  imports: Map<string, string>;
  /** For each name that an import or a `require` gives its value, the export's own name. */
  importedAs: Map<string, string>;
  types: Map<string, TypeAlias | Enum>;
  /** For a value, the type of the variable or field that it is declared in. */
  annotations: Map<Node, TypeShape>;
  /** The names that a callee starts with. These are values, and not types. */
  called: Set<string>;
  /** Those of them that are a whole callee. */
  calledByName: Set<string>;
  usesEval: boolean;
  /** It reads a member `arguments`, as in `fn.caller.arguments`. */
  readsArgumentsOfFunction: boolean;
  makesCalls: boolean;
  /** It has a decorator, a namespace or a `using`, each of which compilers rebuild code for. */
  hasRebuiltSyntax: boolean;
  /** The imported names whose calls the compiler reads. */
  readByCompiler: Set<string>;
  /** Those of them whose calls it evaluates. */
  evaluatedByCompiler: Set<string>;
  /** The functions that the compiler moves, or that are exported under a file's directive for that. */
  moved: Set<FunctionNode>;
  cached: Set<FunctionNode>;
  /** The functions that make more than one function. */
  withSeveralClosures: Set<FunctionNode>;
  usingNewTarget: Set<FunctionNode>;
  usingArguments: Set<FunctionNode>;
  declaringArguments: Set<FunctionNode>;
  /** The functions that no directive, class, import or export makes strict. */
  sloppy: Set<FunctionNode>;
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

export const isEvaluatedCall = ({ callee }: Call, facts: Facts): boolean =>
  facts.evaluatedByCompiler.has(dottedNameOf(callee)?.[0] ?? '');

/** `require('a')` or `await import('a')`, a member of either, or what a compiler's helper makes of it. */
function isLoaded(node: Node | undefined): boolean {
  if (node?.kind === 'member') return isLoaded(node.object);
  if (node?.kind === 'choice') return node.operator === 'await' && isLoaded(node.children[0]);
  if (node?.kind !== 'call' || node.callee.kind !== 'name') return false;
  const { name } = node.callee;
  return /^(?:require|import)$/.test(name) || (name.startsWith('_') && isLoaded(node.args[0]));
}

const isStrictBlock = (node: Node): boolean =>
  node.kind === 'block' &&
  (node.directives.includes('use strict') ||
    node.children.some(({ kind }) => kind === 'import' || kind === 'export'));

function findSloppyFunctions(program: Node): Set<FunctionNode> {
  const found = new Set<FunctionNode>();
  walk(program, (node) => {
    if (node.kind === 'class' || (node === program && isStrictBlock(node))) return false;
    if (node.kind !== 'function') return true;
    if (isStrictBlock(node.body)) return false;
    found.add(node);
    return true;
  });
  return found;
}

export function collectFacts(program: Node, dialect: Dialect = {}): Facts {
  const hasDirective = (fn: FunctionNode, directive: RegExp | undefined): boolean =>
    [fn.body, ...(!owner && fn.async ? [program] : [])].some(
      (body) => body.kind === 'block' && body.directives.some((text) => directive?.test(text)),
    );
  const facts: Facts = {
    declared: new Map(),
    assigned: new Set(),
    inspected: new Set(),
    imports: new Map(),
    importedAs: new Map(),
    types: new Map(),
    annotations: new Map(),
    called: new Set(),
    calledByName: new Set(),
    usesEval: false,
    readsArgumentsOfFunction: false,
    makesCalls: false,
    hasRebuiltSyntax: false,
    readByCompiler: new Set(),
    evaluatedByCompiler: new Set(),
    moved: new Set(),
    cached: new Set(),
    withSeveralClosures: new Set(),
    usingNewTarget: new Set(),
    usingArguments: new Set(),
    declaringArguments: new Set(),
    sloppy: findSloppyFunctions(program),
  };
  /** The nearest function that has a `this` and an `arguments` of its own. */
  let owner: FunctionNode | undefined;
  /** The nearest function of any form, and how many it has made so far. */
  let maker: { fn: FunctionNode; count: number } | undefined;

  function declare(name: string | undefined): void {
    if (name === undefined) return;
    facts.declared.set(name, (facts.declared.get(name) ?? 0) + 1);
    if (name === 'arguments' && owner) facts.declaringArguments.add(owner);
  }

  const declareAll = (target: Node): void => namesIn(target).forEach(({ name }) => declare(name));

  const inspect = (node: Node): void =>
    walk(node, (inner) => void (inner.kind === 'name' && facts.inspected.add(inner.name)));

  function annotate({ value, annotation }: { value?: Node; annotation?: TypeShape }): void {
    if (value && annotation) facts.annotations.set(value, annotation);
  }

  function noteRequired({ target, value }: { target: Node; value?: Node }): void {
    if (!value || !isLoaded(value)) return;
    if (target.kind === 'name')
      facts.importedAs.set(target.name, (value.kind === 'member' && value.key.text) || '*');
    for (const part of target.kind === 'pattern' ? target.parts : []) {
      if (part.target.kind === 'name')
        facts.importedAs.set(part.target.name, part.key?.text ?? '*');
    }
  }

  function noteCallee(callee: Node): void {
    facts.makesCalls = true;
    if (callee.kind === 'name') facts.calledByName.add(callee.name);
    while (callee.kind === 'member') callee = callee.object;
    if (callee.kind === 'name') facts.called.add(callee.name);
  }

  function noteCall(node: Call): void {
    const { callee } = node;
    noteCallee(callee);
    if (isMockFactoryCall(node) || isEvaluatedCall(node, facts)) inspect(node);
    if (callee.kind === 'name' && callee.name === 'eval') {
      facts.usesEval = true;
      if (owner) facts.usingNewTarget.add(owner);
      if (owner) facts.usingArguments.add(owner);
    }
  }

  function note(node: Node): void {
    switch (node.kind) {
      case 'name':
        if (owner && node.name === 'new.target') facts.usingNewTarget.add(owner);
        if (owner && node.name === 'arguments') facts.usingArguments.add(owner);
        return;
      case 'member':
        facts.readsArgumentsOfFunction ||= node.key.text === 'arguments';
        return;
      case 'call':
        return noteCall(node);
      case 'assignment':
        for (const { name } of namesIn(node.target)) facts.assigned.add(name);
        return;
      case 'tagged':
        return noteCallee(node.tag);
      case 'element':
        facts.makesCalls = true;
        return;
      case 'variables':
        facts.hasRebuiltSyntax ||= node.keyword === 'using';
        for (const { target } of node.declarators) declareAll(target);
        node.declarators.forEach(annotate);
        node.declarators.forEach(noteRequired);
        return;
      case 'class':
        facts.hasRebuiltSyntax ||= isDecorated(node);
        node.entries.forEach(annotate);
        return declare(node.name);
      case 'catch':
        return declareAll(node.children[0]!);
      case 'import':
        for (const { local, imported } of node.names) {
          declare(local);
          facts.importedAs.set(local, imported);
          facts.imports.set(local, node.source);
          const isEvaluated = dialect.evaluatesImports?.test(node.source);
          if (isEvaluated) facts.evaluatedByCompiler.add(local);
          if (isEvaluated || dialect.readsImports?.test(node.source))
            facts.readByCompiler.add(local);
        }
        return;
      case 'enum':
        inspect(node);
        if (!facts.types.has(node.name)) facts.types.set(node.name, node);
        return declare(node.name);
      case 'namespace':
        facts.hasRebuiltSyntax = true;
        return declare(node.name);
      case 'alias':
        // An interface may be declared in parts, or beside a class of its name.
        if (node.type.kind !== 'other' || !facts.types.has(node.name))
          facts.types.set(node.name, node);
    }
  }

  function visit(node: Node): void {
    if (node.kind !== 'function') {
      note(node);
      return forEachChild(node, visit);
    }
    if (maker && ++maker.count > 1) facts.withSeveralClosures.add(maker.fn);
    const [outer, outerMaker] = [owner, maker];
    maker = { fn: node, count: 0 };
    declare(node.name);
    if (hasDirective(node, dialect.movesFunctionsWith)) facts.moved.add(node);
    if (hasDirective(node, dialect.cachesFunctionsWith)) facts.cached.add(node);
    if (node.form !== 'arrow') owner = node;
    for (const { target } of node.parameters) declareAll(target);
    forEachChild(node, visit);
    [owner, maker] = [outer, outerMaker];
  }

  visit(program);
  return facts;
}
