// Lists the functions and classes of a tree, each with the way to it. The source and a compiler's
// output are listed by the same rules, so that counterparts.ts can compare the two.
import type { Call, ClassNode, Entry, FunctionNode, Node, ObjectNode } from '../syntax';
import { dottedNameOf, dottedText, forEachChild, lastName } from '../tree';
import { wordsIn } from './likeness';

export interface Callable {
  node: FunctionNode | ClassNode;
  /** The member of a class or an object that it is the value of. */
  entry: Entry | undefined;
  /** Where its member or its `export` starts, which is where some compilers map it to. */
  start: number;
  outer: Callable | undefined;
  /** Its own name, and the one that it is stored under. */
  names: string[];
  /** The names around it and its own, such as `Cart.total`. An unnamed function's ends in `()`. */
  path: string;
  /** It is called where it stands, as the function that compilers put around an ES5 class is. */
  isInvoked: boolean;
  /** It is what a compiler made of an async function's body, as in `__async(this, null, function* () {})`. */
  isAsyncBody: boolean;
  /** For such a body, the helper's call where that gives the async function itself, as `_asyncToGenerator(function* () {})` does. */
  madeBy?: Call;
  /** In ES5, it is the state machine of a generator, which runs once for each step. */
  isStateMachine: boolean;
}

/** The object that a value is put on, as `K` is in `K.x = value` and in `_defineProperty(K, 'x', value)`. */
export interface Holder {
  /** Absent for a private static field, which becomes `{ value }`. */
  text?: string;
  /** The assignment, the call or the object. */
  statement: Node;
}

export interface Outline {
  /** Outer ones first. */
  callables: Callable[];
  holders: Map<Node, Holder>;
}

interface Scope {
  prefix: string[];
  outer: Callable | undefined;
  isInAsyncHelper: boolean;
  madeBy?: Call;
  /** Inside a function that is called where it stands, what that returns goes under the prefix itself. */
  isInvoked: boolean;
}

const SAYS_NOTHING = /^(?:prototype|_?this\d*|exports|module)$/;

/** Those of Babel, SWC, Oxc, TypeScript and esbuild. An import such as `_async` is the user's. */
const ASYNC_HELPER =
  /^(?:_*(?:async_?to_?generator|wrap_?async_?generator)|__(?:async|awaiter|asyncGenerator))\d*$/i;

/** As `_regenerator().w(…)`, `regeneratorRuntime.wrap(…)`, `_ts_generator(this, …)` and `__generator(this, …)` do. */
function startsStateMachine({ callee }: Call, isAdded: (name: string) => boolean): boolean {
  const helper = callee.kind === 'choice' ? callee.children.at(-1)! : callee;
  const isWrapping = /^(?:w|wrap)$/.test(lastName(helper) ?? '');
  const names = isWrapping ? [...wordsIn(helper)] : (dottedNameOf(helper) ?? []);
  const pattern = isWrapping ? /^_*regenerator(?:Runtime)?\d*$/ : /^(?:_ts_|__)generator\d*$/;
  return names.some((name) => pattern.test(name) && isAdded(name));
}

const labelOf = (node: Node): string[] | undefined =>
  dottedNameOf(node)?.filter((name) => !SAYS_NOTHING.test(name));

/** In `var K = function () { function K() {} }()`, the name stands twice. */
const withoutRepeats = (names: string[]): string[] =>
  names.filter((name, at) => name !== names[at - 1]);

function keyOf({ key, role }: Entry): string[] {
  const name = key?.text ?? '[]';
  return role === 'get' || role === 'set' ? [name, role] : [name];
}

/** `isAdded` tells whether a name is one that the compiler brought in. */
export function outlineOf(program: Node, isAdded: (name: string) => boolean): Outline {
  const outline: Outline = { callables: [], holders: new Map() };

  const exportStarts = new Map<Node, number>();
  const stateMachines = new Set<Node>();
  const callees = new Set<Node>();

  function visitCallable(
    node: Callable['node'],
    scope: Scope,
    stored?: string[],
    entry?: Entry,
    isInvoked = false,
  ): void {
    const isNamedDefault = stored?.join() === 'default' && node.name !== undefined;
    const label =
      (isNamedDefault ? undefined : stored) ?? (node.name === undefined ? undefined : [node.name]);
    const own = withoutRepeats([...scope.prefix, ...(label ?? [])]);
    const callable: Callable = {
      node,
      entry,
      start: Math.min(node.start, entry?.start ?? exportStarts.get(node) ?? Infinity),
      outer: scope.outer,
      names: [node.name, label?.findLast((name) => name !== 'get' && name !== 'set')].flatMap(
        (name) => name ?? [],
      ),
      path: [...own, ...(isInvoked ? ['invoked'] : []), ...(label ? [] : ['()'])].join('.'),
      isInvoked,
      isAsyncBody: scope.isInAsyncHelper,
      madeBy: scope.madeBy,
      isStateMachine: stateMachines.has(node),
    };
    outline.callables.push(callable);
    const prefix = scope.isInAsyncHelper ? scope.prefix : own;
    const inside = { prefix, outer: callable, isInAsyncHelper: false, isInvoked };
    if (node.kind === 'function')
      return forEachChild(node, (child) =>
        visit(child, inside, isInvoked && child === node.body ? [] : undefined),
      );
    if (node.base) visit(node.base, inside);
    for (const each of node.entries) {
      // A class stands for its constructor.
      if (each.role === 'constructor') forEachChild(each.value!, (child) => visit(child, inside));
      else visitEntry(each, inside, each.key && keyOf(each));
    }
  }

  function visitEntry(entry: Entry, scope: Scope, stored: string[] | undefined): void {
    const { key, value } = entry;
    if (key && 'expression' in key) visit(key.expression, scope);
    if (value?.kind === 'function') visitCallable(value, scope, stored, entry);
    else if (value) visit(value, scope, stored);
  }

  function visitObject(node: ObjectNode, scope: Scope, stored: string[] = []): void {
    const { entries } = node;
    const held = entries.find(({ key }) => key?.text === 'value')?.value;
    if (held) outline.holders.set(held, { statement: node });
    // A class that is compiled to ES5 lists each method as `{ key: 'total', value: function () {} }`.
    const described = entries.find(({ key }) => key?.text === 'key')?.value;
    const base =
      described?.kind === 'literal' && described.text ? [...stored, described.text] : stored;
    for (const entry of entries) {
      const isValue = base !== stored && entry.key?.text === 'value';
      visitEntry(entry, scope, entry.key && (isValue ? base : [...base, ...keyOf(entry)]));
    }
  }

  function noteHolder(value: Node, holder: Node, statement: Node): void {
    const text = dottedText(holder);
    if (text !== undefined) outline.holders.set(value, { text, statement });
    // Istanbul counts a field as in `(counter++, () => {})`.
    if (value.kind === 'choice' && value.operator === ',')
      noteHolder(value.children.at(-1)!, holder, statement);
  }

  function visitCall(node: Call, scope: Scope, stored: string[] | undefined): void {
    const { callee, args } = node;
    callees.add(callee.kind === 'member' ? callee.object : callee);
    if (startsStateMachine(node, isAdded)) for (const each of args) stateMachines.add(each);
    if (callee.kind === 'function') visitCallable(callee, scope, stored, undefined, !node.isNew);
    else visit(callee, scope, callee.kind === 'call' ? stored : undefined);
    // As a member, the helper is that of a module which the compiler imports.
    const helper = (
      dottedNameOf(callee.kind === 'choice' ? callee.children.at(-1)! : callee) ?? []
    ).filter(isAdded);
    const isInAsyncHelper = scope.isInAsyncHelper || helper.some((name) => ASYNC_HELPER.test(name));
    const [first, second] = args;
    const isDefining =
      first && args.length > 1 && (helper.length > 0 || lastName(callee) === 'defineProperty');
    const holder = isDefining && !isInAsyncHelper ? labelOf(first) : undefined;
    if (holder) noteHolder(args.at(-1)!, first!, node);
    const key = second?.kind === 'literal' && second.text !== undefined ? [second.text] : [];
    const givesFunction =
      isInAsyncHelper && !scope.isInAsyncHelper && args.length === 1 && !callees.has(node);
    const madeBy = givesFunction ? node : scope.madeBy;
    for (const argument of args)
      visit(argument, { ...scope, isInAsyncHelper, madeBy }, holder ? [...holder, ...key] : stored);
  }

  /** `stored` is the name that the value of `node` goes under. */
  function visit(node: Node, scope: Scope, stored?: string[]): void {
    switch (node.kind) {
      case 'name':
      case 'literal':
        return;
      case 'function':
      case 'class':
        return visitCallable(node, scope, stored);
      case 'object':
        return visitObject(node, scope, stored);
      case 'call':
        return visitCall(node, scope, stored);
      case 'variables':
        for (const { target, value } of node.declarators) {
          visit(target, scope);
          if (value) visit(value, scope, labelOf(target));
        }
        return;
      case 'assignment':
        visit(node.target, scope);
        if (node.value && node.target.kind === 'member')
          noteHolder(node.value, node.target.object, node);
        return node.value && visit(node.value, scope, stored ?? labelOf(node.target));
      case 'export':
        if (node.value) exportStarts.set(node.value, node.start);
        return node.value && visit(node.value, scope, node.isDefault ? ['default'] : undefined);
      case 'namespace':
        return visit(node.body, { ...scope, prefix: [...scope.prefix, node.name] });
      case 'return':
        return forEachChild(node, (child) => visit(child, scope, scope.isInvoked ? [] : undefined));
      default:
        return forEachChild(node, (child) =>
          visit(child, scope, node.kind === 'choice' || node.kind === 'data' ? stored : undefined),
        );
    }
  }

  visit(program, { prefix: [], outer: undefined, isInAsyncHelper: false, isInvoked: false });
  return outline;
}
