// Writes a call, or an optional chain with calls in it, so that each callee passes the router.
//
//   o.m(a)       (t = o, route.call.call(route(t.m, 0, t), t, a))
//   f(a)         route(f, 0)(a)
//   o?.f().x     (t = o, [pass, void 0][+(t == null)]?.(route.call.call(route(t.f, 0, t), t).x, -1))
//
// Each property is read once and where it was, and no frame is added to the stack.
import type { CallForm } from '@indirections/runtime/for-compilers';
import { countedAs, hole, mapped, mappedForIstanbul, piecesOf, type Code } from '../edits';
import { literal } from '../guard-text';
import type { Call, Member, Node } from '../syntax';
import { headOf, isIdentifier, isOptional, takesName } from '../tree';
import { startingAt, type Frame, type RouteText } from './route-text';

export interface RoutedCall {
  form: CallForm;
  index: number;
  /** The offset that a stack frame of this call points at. */
  at: number;
}

const isNamed = (node: Node, name: string): boolean => node.kind === 'name' && node.name === name;

/** Such a method's receiver is `this`, which needs no variable. */
export const isOwnMethod = (callee: Member): boolean =>
  !callee.optional && (isNamed(callee.object, 'this') || isNamed(callee.object, 'super'));

export const keyStart = ({ key, end, object }: Member): number =>
  key.text === undefined ? object.end : Math.max(object.end, end - key.text.length);

/** Maps each part to where the one before it is, but for a test of ours, which coverage would count. */
function mappedThroughout(code: Code, start: number): Code {
  let at = start;
  const parts = piecesOf(code).map((piece) => {
    if ('hole' in piece) return hole(piece.hole);
    at = piece.at ?? at;
    const counted = piece.countedAs ? countedAs(piece.countedAs) : '';
    if (piece.mark === 'mappedForIstanbul') return counted + mappedForIstanbul(piece.text);
    const isTest = !piece.mark && piece.text.includes('"function"');
    return counted + (isTest ? piece.text : mapped(piece.text, at));
  });
  return parts.join('');
}

export class Chain {
  readonly holes: Node[] = [];
  /** What is evaluated ahead of `value`, each part with its comma or its `?`. */
  private before = '';
  private closers = '';
  private value: Code = '';

  constructor(
    private readonly text: RouteText,
    private readonly frame: Frame,
    /** Which temporary variable is free. */
    private readonly depth: number,
  ) {}

  private hole(node: Node): Code {
    const code = hole(this.holes.push(node) - 1);
    // The parentheses around it are not part of it, and a comma expression needs them.
    const needsParentheses = node.kind === 'choice' && node.operator === ',';
    return needsParentheses
      ? `${mapped('(', node.start)}${code}${mapped(')', node.end - 1)}`
      : code;
  }

  startWith(node: Node): this {
    // A variable would give an anonymous function its name.
    this.value = takesName(node) ? `(0,${this.hole(node)})` : this.hole(node);
    return this;
  }

  private stored(value: Code, depth = this.depth): string {
    const name = this.text.temporary(this.frame, depth);
    if (value !== name) this.before += `${name}=${value},`;
    return name;
  }

  /** Reads a variable for the last time. It must not keep its value alive across an `await`. */
  private taken(name: string): string {
    return this.frame.mayPause && name !== 'this' ? `[${name},${name}=0][0]` : name;
  }

  private cutShortUnless(name: string, link: Member | Call): void {
    // Istanbul would count a conditional as a branch of the user's. V8 counts this `?.` for the user's.
    const pass = this.text.route(this.frame, 'argument');
    const start = this.text.source.indexOf('?.', headOf(link).end);
    this.before += `[${pass},void 0][+(${name}==null)]${countedAs({ branch: { start, end: link.end } })}?.((`;
    this.closers += `),${~this.text.list.numberOf('c')})`;
  }

  private access(node: Member, optional = false): Code {
    const { key } = node;
    const at = keyStart(node);
    const opening = optional ? '?.' : '';
    if ('expression' in key) {
      return `${mapped(`${opening}[`, at)}${this.hole(key.expression)}${mapped(']', node.end - 1)}`;
    }
    const isPlain = key.isPrivate === true || isIdentifier(key.text);
    return mapped(
      isPlain ? `${opening || '.'}${key.text}` : `${opening}[${literal(key.text)}]`,
      at,
    );
  }

  private objectOf(node: Member): Code {
    if (node.optional) this.cutShortUnless((this.value = this.stored(this.value)), node);
    return this.value;
  }

  read(node: Member): this {
    const object = this.objectOf(node);
    this.value = (node.optional ? this.taken(object) : object) + this.access(node);
    return this;
  }

  private argumentList({ args, spread }: Call): Code[] {
    return args.map((node) => (spread?.includes(node) ? '...' : '') + this.hole(node));
  }

  /** Gives the method that `callee` names, and its receiver. */
  private methodOf(callee: Member): [method: Code, receiver: string] {
    if (isOwnMethod(callee)) return [this.hole(callee), 'this'];
    // In `(a?.b)()` the call is made whatever `a` is.
    const isClosed = callee.endsChain === true && isOptional(callee);
    const receiver = this.stored(isClosed ? this.value : this.objectOf(callee));
    return [receiver + this.access(callee, isClosed), receiver];
  }

  /** For a method, the chain so far ends at its object. For any other call, at its callee. */
  call(node: Call, routed: RoutedCall): this {
    const { form, index, at } = routed;
    const { callee } = node;
    if (this.frame.kind === 'bare' && callee.kind === 'member' && callee.key.text !== undefined) {
      const isOther = isOwnMethod(callee) || isOptional(callee) || node.optional;
      if (!isOther) return this.callWithoutVariables(node, callee, routed);
    }
    const route = this.text.route(this.frame, form);
    const method = callee.kind === 'member' ? this.methodOf(callee) : undefined;
    let fn = method?.[0] ?? this.value;
    if (node.optional) {
      const name = this.stored(fn, this.depth + Number(!!method));
      this.cutShortUnless(name, node);
      fn = this.taken(name);
    }
    const args = this.argumentList(node);
    const end = mapped(')', node.end - 1);
    if (method) {
      // Not the method's own `call`, which it may lack, and which a proxy would see being read.
      const routed = `${route}(${fn},${index},${method[1]})`;
      const caller = `${this.text.route(this.frame, 'c')}.call.${mapped('call(', at)}`;
      this.value = `${caller}${[routed, this.taken(method[1]), ...args].join()}${end}`;
    } else {
      this.value = `${route}(${fn}${mapped(`,${index})(`, at)}${args.join()}${end}`;
    }
    return this;
  }

  private bound(method: Code, receiver: string, { form, index, at }: RoutedCall): Code {
    const route = this.text.route(this.frame, form);
    return `${route}.call.bind(${route}(${method},${index},${receiver}),${this.taken(receiver)}${mapped(')', at)}`;
  }

  /** The method with its receiver, for a template's tag. */
  bind(tag: Member, routed: RoutedCall): this {
    this.value = this.bound(...this.methodOf(tag), routed);
    return this;
  }

  /** A method call with no variable to use. Only the read is in the arrow, whose frame would show. */
  private callWithoutVariables(node: Call, callee: Member, routed: RoutedCall): this {
    const binder = `(o=>${this.bound(`o${this.access(callee)}`, 'o', routed)})`;
    const args = this.argumentList(node).join(', ');
    // The last argument only gives the call a place in the source map.
    this.value = `${binder}(${this.value}${mapped(',0)(', routed.at)}${args}${mapped(')', node.end - 1)}`;
    return this;
  }

  /** `end` is the offset that the last token maps to. */
  finish(start: number, end: number): Code {
    const whole = `${this.before}${this.value}${this.closers && mapped(this.closers, end)}`;
    const temporaries = this.frame.kind === 'bare' ? this.text.temporariesOf(this.frame) : [];
    if (temporaries.length > 0) {
      return `${mapped('(', start)}${countedAs()}(${temporaries.join()})=>(${whole})${mapped(')()', end)}`;
    }
    const code = mappedThroughout(startingAt(whole, start), start);
    return this.before ? `${mapped('(', start)}${code}${mapped(')', end)}` : code;
  }
}
