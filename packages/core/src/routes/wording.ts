// The engine's errors quote the source, which routes change. So each file lists a skeleton of what may
// be quoted, and embedded/quoting.ts has the engine fail on that.
//
//   api.list(page)[0].name     api.list()[0].name
//   (await load()).items       @.items
//   'a,b'.split(',')           `"a,b"`.split()
import { literal } from '../guard-text';
import type { Member, Node } from '../syntax';
import { isIdentifier, isOptional } from '../tree';

/** What the engine does not quote. */
const OTHER = '@';

/** Each call in a chain quotes all before it, which must not grow without end. */
const MOST_DEPTH = 40;

/** What a compiler that is yet to run makes of each imported name, such as `_cart.total`. */
export type CompiledNames = ReadonlyMap<string, string>;

/** A value that the engine prints as `text`. */
const printedAs = (text: string): string =>
  `\`${text.replaceAll('`', '').replaceAll('()', '(...)')}\``;

function accessOf({ key, optional }: Member, quote: (node: Node) => string): string {
  const opening = optional ? '?.' : '';
  if ('expression' in key) return `${opening}[${quote(key.expression)}]`;
  if (isIdentifier(key.text)) return `${opening || '.'}${key.text}`;
  return `${opening}[${key.isPrivate || /^\d+$/.test(key.text) ? key.text : literal(key.text)}]`;
}

export class Wording {
  constructor(
    private readonly source: string,
    private readonly names?: CompiledNames,
  ) {}

  /** A compiled import is called without its module as the receiver. */
  ofCallee(node: Node, depth = 0): string {
    const text = this.of(node, depth);
    return node.kind === 'name' && text.includes('.') ? `(0, ${text})` : text;
  }

  of(node: Node, depth = 0): string {
    const quote = (inner: Node): string => this.of(inner, depth + 1);
    const closed = (text: string): string =>
      'endsChain' in node && isOptional(node) ? `(${text})` : text;
    if (depth > MOST_DEPTH) return OTHER;
    switch (node.kind) {
      case 'name':
        if (!isIdentifier(node.name) || /^(?:super|import)$/.test(node.name)) return OTHER;
        return this.names?.get(node.name) ?? node.name;
      case 'literal': {
        const written = String(node.number ?? this.source.slice(node.start, node.end));
        return printedAs(node.text === undefined ? written : `"${node.text}"`);
      }
      case 'member':
        return closed(quote(node.object) + accessOf(node, quote));
      case 'call':
        if (node.isNew) return `new (${quote(node.callee)})()`;
        return closed(`${this.ofCallee(node.callee, depth + 1)}${node.optional ? '?.' : ''}()`);
      case 'tagged':
        return `${this.ofCallee(node.tag, depth + 1)}\`\``;
      case 'choice': {
        if (node.operator === 'await') return OTHER;
        const parts = node.children.map(quote);
        const [test, first, second] = parts;
        const { operator } = node;
        return operator === '?'
          ? `(${test} ? ${first} : ${second})`
          : `(${parts.join(` ${operator} `)})`;
      }
      case 'object':
        return printedAs(`{${OTHER.repeat(node.entries.length)}}`);
      case 'data':
        return this.source[node.start] === '['
          ? printedAs(`[${node.children.map(quote).join(',')}]`)
          : OTHER;
      default:
        return OTHER;
    }
  }
}

/** Whether a call is among what the engine would quote of `node`. */
export function quotesCall(node: Node): boolean {
  if (node.kind === 'call' || node.kind === 'tagged') return true;
  if (node.kind === 'choice') return node.operator !== 'await' && node.children.some(quotesCall);
  if (node.kind !== 'member') return false;
  return quotesCall(node.object) || ('expression' in node.key && quotesCall(node.key.expression));
}
