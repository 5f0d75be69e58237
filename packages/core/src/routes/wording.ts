import type { Node } from '../syntax';
import { isOptional } from '../tree';

const OTHER = '(intermediate value)';

/** Each call in a chain quotes all before it, which must not grow without end. */
const MOST_DEPTH = 40;

/** `node` as V8 quotes it in "… is not a function". */
export function wordingOf(node: Node, source: string, depth = 0): string {
  const quote = (inner: Node): string => wordingOf(inner, source, depth + 1);
  if (depth > MOST_DEPTH) return OTHER;
  switch (node.kind) {
    case 'name':
      return node.name === 'super' ? OTHER : node.name;
    case 'literal':
      if (node.number !== undefined) return String(node.number);
      return node.text === undefined ? source.slice(node.start, node.end) : `"${node.text}"`;
    case 'member': {
      const { key, optional } = node;
      if (node.endsChain && isOptional(node)) return OTHER;
      const object = quote(node.object) + (optional ? '?.' : '');
      if ('expression' in key) return `${object}[${quote(key.expression)}]`;
      return key.isPrivate
        ? `${object}[${key.text}]`
        : `${object}${optional ? '' : '.'}${key.text}`;
    }
    case 'call':
      if (node.isNew || (node.endsChain && isOptional(node))) return OTHER;
      return `${quote(node.callee)}(...)`;
    case 'choice':
      if (node.operator === 'await') return OTHER;
      if (node.operator === '?') return OTHER.repeat(3);
      return `(${node.children.map(quote).join(` ${node.operator} `)})`;
    case 'object':
      return `{${OTHER.repeat(node.entries.length)}}`;
    case 'data':
      return source[node.start] === '[' ? `[${node.children.map(quote).join(',')}]` : OTHER;
    default:
      return OTHER;
  }
}
