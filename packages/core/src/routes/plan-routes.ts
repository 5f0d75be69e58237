// A function without a guard is caught where it is called. No name tells what a callee will be,
// so every call shows its callee to the runtime, which decides by the value.
import type { CallForm, UseForm } from '@indirections/runtime/for-compilers';
import { hole, mapped, type Code, type Edit } from '../edits';
import { isCompileTime } from '../plan/dialect';
import { collectFacts, type Facts } from '../plan/facts';
import type { Plan } from '../plan/plan-file';
import type { Block, Call, ClassNode, Element, FunctionNode } from '../syntax';
import type { Member, Node, Tagged } from '../syntax';
import {
  dottedNameOf,
  forEachChild,
  headOf,
  isLink,
  isOptional,
  lastName,
  rootOf,
  walk,
} from '../tree';
import type { CallList } from './call-list';
import { Chain, isOwnMethod, keyStart, type RoutedCall } from './chain';
import { otherRequiresIn } from './other-requires';
import { callsOfGuarded } from './guarded-callees';
import { newFrame, RouteText, startingAt, type Frame } from './route-text';
import {
  isHelper,
  isSpecialName,
  keepsInsides,
  keepsShape,
  splitsDefinedName,
} from './special-calls';
import { isQuoted, useOfIterated, usesIn, type Use } from './uses';

/** The tree whose calls are routed: the user's own, or what their compiler made of it. */
export interface RoutedTree {
  program: Block;
  /** The text that its offsets are in. */
  source: string;
  /** For a compiled tree: where a call is in the user's file. A compiler's own calls are nowhere. */
  originOf?: (call: Node) => number | undefined;
  /** Those of a compiled tree, where they have been collected already. */
  facts?: Facts;
  /** Its imports are yet to be compiled to CommonJS, which moves a call's place to its parenthesis. */
  rewritesImports?: boolean;
}

/** What compilers turn JSX and templates into, and what stands for JSX in plain code. */
const MAKES_ELEMENT = /^_*(?:jsx(?:s|DEV)?\w?|h|create(?:Element|VNode|Block|Component))\d*$/;

function formOf(callee: Node, { importedAs }: Facts): CallForm {
  const imported = callee.kind === 'name' ? importedAs.get(callee.name) : undefined;
  const name = imported && !/^(?:\*|default)$/.test(imported) ? imported : (lastName(callee) ?? '');
  if (name === 'bind' || name === 'promisify') return 'b';
  return MAKES_ELEMENT.test(name) ? 'j' : 'c';
}

/** A name or a member, or a choice that may give one, as `given ?? encode` does. */
function mayReferToFunction(node: Node): boolean {
  if (node.kind !== 'choice') return node.kind === 'name' || node.kind === 'member';
  const outcomes = /^(?:\?|&&)$/.test(node.operator) ? node.children.slice(1) : node.children;
  return /^(?:\?\??|&&|\|\|)$/.test(node.operator) && outcomes.some(mayReferToFunction);
}

/** Whether the text is newer than ES5, so that ours may be too. */
function hasArrows(program: Block): boolean {
  let isNewer = false;
  walk(program, (node) => {
    isNewer ||= node.kind === 'class' || (node.kind === 'function' && node.form === 'arrow');
    return !isNewer;
  });
  return isNewer;
}

class RoutePlanner {
  readonly edits: Edit[] = [];
  readonly text: RouteText;
  private readonly facts: Facts;
  private readonly callsOfGuarded: Set<Node>;
  /** The values that are taken apart, once the node that does it has been met. */
  private readonly uses = new Map<Node, Use>();
  /** Only where a bundler reads the text after us. */
  private readonly isOtherRequire: ((call: Call) => boolean) | undefined;
  private isInAsync = false;

  constructor(
    private readonly plan: Plan,
    private readonly tree: RoutedTree,
  ) {
    this.facts = tree.facts ?? (tree.originOf ? collectFacts(tree.program) : plan.facts);
    this.isOtherRequire = plan.file.readByBundler && otherRequiresIn(tree.program);
    this.text = new RouteText(plan.text, tree.source, this.facts, hasArrows(tree.program));
    this.callsOfGuarded = callsOfGuarded(tree.program, plan);
  }

  private isUsers(node: Node): boolean {
    const origin = this.tree.originOf ? this.tree.originOf(node) : node.start;
    return (
      origin !== undefined &&
      !this.plan.ignored.some(({ start, end }) => start <= origin && origin < end)
    );
  }

  /** Whether `callee` is part of a guard. */
  private isOurs(callee: Node): boolean {
    const { gate, suffix } = this.plan.text;
    if (callee.kind === 'choice') return callee.children.some((child) => this.isOurs(child));
    const root = rootOf(callee);
    if (root.kind === 'name' && root.name === gate) return true;
    return dottedNameOf(callee)?.[0]?.endsWith(suffix) === true;
  }

  private isRouted(call: Call): boolean {
    const { callee } = call;
    return (
      callee.kind !== 'function' &&
      !this.isOurs(callee) &&
      !this.callsOfGuarded.has(call) &&
      !keepsShape(call, this.facts) &&
      !splitsDefinedName(call, this.plan.file.readByBundler) &&
      !this.isOtherRequire?.(call) &&
      !isHelper(call, this.plan.source) &&
      !isCompileTime(call, this.plan.table.path, this.facts) &&
      this.isUsers(call)
    );
  }

  private isImported(callee: Node): boolean {
    // A compiler writes `(0, _cart.total)` for an import.
    const plain =
      callee.kind === 'choice' && callee.operator === ',' ? callee.children.at(-1)! : callee;
    const root = dottedNameOf(plain)?.[0];
    return root !== undefined && this.facts.importedAs.has(root);
  }

  private useOf(node: Node): Use | undefined {
    return useOfIterated(node, this.isInAsync) ?? this.uses.get(node);
  }

  private routedCallOf(call: Call | Tagged, given?: CallForm): RoutedCall {
    const { source, rewritesImports } = this.tree;
    const callee = call.kind === 'call' ? call.callee : call.tag;
    const form = given ?? formOf(callee, this.facts);
    const use = this.useOf(call);
    // A bad callee has another message where its result was to be iterated.
    const index = this.text.list.numberOf(
      form,
      callee,
      use?.form === 'd' ? undefined : use,
      this.isImported(callee),
    );
    if (callee.kind === 'member' && callee.key.text !== undefined && !callee.endsChain) {
      return { form, index, at: keyStart(callee) };
    }
    const isPlain =
      callee.kind === 'name' && !(rewritesImports && this.facts.imports.has(callee.name));
    // What a compiler put around an import has no place of its own.
    const { end } = callee.kind === 'choice' && callee.end === 0 ? callee.children.at(-1)! : callee;
    const toParenthesis = Math.max(0, source.slice(end, end + 40).search(/[(`]/));
    return { form, index, at: isPlain ? callee.start : end + toParenthesis };
  }

  private wrap(
    node: Node,
    frame: Frame,
    form: CallForm | UseForm | 'argument',
    index: number | undefined,
  ): Code {
    const route = this.text.route(frame, form);
    const value = node.kind === 'choice' ? `(${hole()})` : hole();
    const isArgument = form === 'argument' || form === 'e';
    const closing = index === undefined ? ')' : `,${isArgument ? ~index : index})`;
    return `${startingAt(route)}(${value}${mapped(closing)}`;
  }

  /** A callee without a guard may call a function that it is given, as in `files.map(read)`. */
  private planArguments(call: Call, routed: RoutedCall, frame: Frame, depth: number): void {
    // While no code has run since the callee's route, the router still knows which call this is.
    let followsCallee = true;
    for (const node of call.args) {
      this.visit(node, frame, depth);
      followsCallee &&=
        /^(?:name|literal|function)$/.test(node.kind) && !call.spread?.includes(node);
      const isCalled =
        node === call.args[0] && /^(?:apply|construct)$/.test(lastName(call.callee) ?? '');
      if (routed.form === 'b' || !(mayReferToFunction(node) || isCalled)) continue;
      if (call.spread?.includes(node) || isSpecialName(node, this.facts)) continue;
      if (node.kind === 'name' && /^(?:this|arguments|undefined)$/.test(node.name)) continue;
      this.edits.push({
        kind: 'wrap',
        node,
        code: this.wrap(node, frame, 'argument', followsCallee ? undefined : routed.index),
      });
    }
  }

  private planKey({ key }: Member, frame: Frame, depth: number): void {
    // The receiver waits in this depth's variable meanwhile.
    if ('expression' in key) this.visit(key.expression, frame, depth + 1);
  }

  /** Starts a chain at what a call's first step needs, and plans all that is in that. */
  private startChain(callee: Node, frame: Frame, depth: number): Chain {
    // With no variables to use, each chain declares its own.
    const chain = new Chain(this.text, frame.kind === 'bare' ? newFrame('bare') : frame, depth);
    const first = callee.kind === 'member' ? callee.object : callee;
    this.visit(first, frame, depth);
    if (callee.kind === 'member') this.planKey(callee, frame, depth);
    return callee.kind === 'member' && isOwnMethod(callee) ? chain : chain.startWith(first);
  }

  private rewrite(node: Node, chain: Chain, end = node.end - 1): void {
    const code = chain.finish(node.start, end);
    this.edits.push({ kind: 'rewrite', node, code, holes: chain.holes });
  }

  private planCall(call: Call, frame: Frame, depth: number): void {
    const { callee, isNew } = call;
    const routed = this.routedCallOf(call, isNew ? 'n' : undefined);
    if (isNew) {
      this.visit(callee, frame, depth);
      const code = `${mapped('(')}${this.wrap(callee, frame, 'n', routed.index)}${mapped(')')}`;
      this.edits.push({ kind: 'wrap', node: callee, code });
      return this.planArguments(call, routed, frame, depth);
    }
    const chain = this.startChain(callee, frame, depth);
    this.planArguments(call, routed, frame, depth);
    this.rewrite(call, chain.call(call, routed));
  }

  /** The links of an optional chain from its first `?.` on. A method and its call are one. */
  private linksOf(last: Member | Call): (Member | Call)[] {
    const links: (Member | Call)[] = [];
    for (let node: Node = last; isLink(node) && isOptional(node);) {
      links.unshift(node);
      const head = headOf(node);
      node = node.kind === 'call' && head.kind === 'member' ? head.object : head;
      if (isLink(node) && node.endsChain) break;
    }
    return links;
  }

  /** False where the chain has no call, or one that must stay as it is. */
  private planOptional(last: Member | Call, frame: Frame, depth: number): boolean {
    const links = this.linksOf(last);
    const calls = links.filter((link) => link.kind === 'call');
    if (calls.length === 0 || !calls.every((call) => this.isRouted(call))) return false;
    const first = links[0]!;
    const chain = this.startChain(first.kind === 'call' ? first.callee : first, frame, depth);
    for (const link of links) {
      const member = link.kind === 'call' ? link.callee : link;
      if (link !== first && member.kind === 'member') this.planKey(member, frame, depth);
      if (link.kind === 'member') {
        chain.read(link);
        continue;
      }
      this.noteUsesIn(link);
      const routed = this.routedCallOf(link);
      this.planArguments(link, routed, frame, depth);
      chain.call(link, routed);
    }
    this.rewrite(last, chain);
    return true;
  }

  private planLink(node: Member | Call, frame: Frame, depth: number): void {
    if (node.kind === 'call' && keepsInsides(node, this.facts, frame.kind === 'file')) return;
    if (isOptional(node)) {
      if (!this.planOptional(node, frame, depth)) this.visitInsideChain(node, frame, depth);
    } else if (node.kind === 'call' && this.isRouted(node)) {
      this.planCall(node, frame, depth);
    } else {
      forEachChild(node, (child) => this.visit(child, frame, depth));
    }
  }

  /** Leaves the links of an optional chain as they are, since each depends on the one before. */
  private visitInsideChain(node: Node, frame: Frame, depth: number): void {
    forEachChild(node, (child) => {
      const goesOn = isLink(node) && child === headOf(node) && isOptional(child);
      if (goesOn) this.visitInsideChain(child, frame, depth);
      else this.visit(child, frame, depth);
    });
  }

  private planTagged(node: Tagged, frame: Frame, depth: number): void {
    const { tag } = node;
    if (!this.isUsers(node) || isSpecialName(tag, this.facts)) {
      this.visit(tag, frame, depth);
    } else if (tag.kind === 'member') {
      const routed = this.routedCallOf(node);
      this.rewrite(tag, this.startChain(tag, frame, depth).bind(tag, routed), routed.at);
    } else {
      this.visit(tag, frame, depth);
      const code = this.wrap(tag, frame, 'c', this.routedCallOf(node, 'c').index);
      this.edits.push({ kind: 'wrap', node: tag, code });
    }
    this.visit(node.template, frame, depth);
  }

  private planElement(node: Element, frame: Frame, depth: number): void {
    for (const child of node.children) this.visit(child, frame, depth);
    if (!this.isUsers(node)) return;
    const code = this.wrap(node, frame, 'e', this.text.list.numberOf('e'));
    this.edits.push({ kind: 'wrap', node, code });
  }

  private planFunction(node: FunctionNode): void {
    if (node.name === this.plan.text.gate) return;
    const [parameters, body] = [newFrame('bare'), newFrame('body', node.async || node.generator)];
    const wasInAsync = this.isInAsync;
    this.isInAsync = node.async;
    forEachChild(node, (child) => this.visit(child, child === node.body ? body : parameters, 0));
    this.isInAsync = wasInAsync;
    const setUp = this.text.declarations(body);
    if (setUp)
      this.edits.push({ kind: 'enter', node, guard: '', moves: [], setUp, rest: undefined });
  }

  /** Its head and fields use no variable from outside, since the class may travel as text. */
  private planClass(node: ClassNode): void {
    forEachChild(node, (child) => {
      const frame = newFrame(child.kind === 'block' ? 'body' : 'bare');
      this.visit(child, frame, 0);
      const code = child.kind === 'block' && this.text.declarations(frame);
      if (code) this.edits.push({ kind: 'prepend', node: child, code });
    });
  }

  visit(node: Node, frame: Frame, depth: number): void {
    this.noteUsesIn(node);
    const use = this.useOf(node);
    const editsBefore = this.edits.length;
    this.planNode(node, frame, depth);
    if (!use || this.edits.length === editsBefore || !isQuoted(node)) return;
    const index = this.text.list.numberOf(use.form, node, use);
    this.edits.push({ kind: 'wrap', node, code: this.wrap(node, frame, use.form, index) });
  }

  private noteUsesIn(node: Node): void {
    for (const [value, use] of usesIn(node)) this.uses.set(value, use);
  }

  private planNode(node: Node, frame: Frame, depth: number): void {
    switch (node.kind) {
      case 'name':
      case 'literal':
      case 'enum':
      case 'with':
        return;
      case 'function':
        return this.planFunction(node);
      case 'class':
        return this.planClass(node);
      case 'member':
      case 'call':
        return this.planLink(node, frame, depth);
      case 'tagged':
        return this.planTagged(node, frame, depth);
      case 'element':
        return this.planElement(node, frame, depth);
      case 'delete':
        return this.visitInsideChain(node.children[0]!, frame, depth);
      default:
        return forEachChild(node, (child) => this.visit(child, frame, depth));
    }
  }
}

export function planRoutes(plan: Plan, tree: RoutedTree): { edits: Edit[]; list: CallList } {
  const planner = new RoutePlanner(plan, tree);
  const { edits, text } = planner;
  // A module may await at its top level, and a script's variables are global.
  const file = newFrame('file', true);
  planner.visit(tree.program, file, 0);
  if (!text.list.isEmpty)
    edits.push(
      { kind: 'prepend', node: tree.program, code: text.opening() },
      { kind: 'append', node: tree.program, code: text.closing(file) },
    );
  return { edits, list: text.list };
}
