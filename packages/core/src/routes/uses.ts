// The places where the engine takes a value apart, and quotes its source if that fails.
import type { UseForm } from '@indirections/runtime/for-compilers';
import { literal } from '../guard-text';
import type { Call, Iteration, Node, Pattern, PatternPart } from '../syntax';
import { isOptional } from '../tree';
import { quotesCall } from './wording';

export interface Use {
  form: UseForm;
  /** A statement of the same kind, around the place of the value. */
  around: [before: string, after: string];
}

const ITERATIONS: Record<Iteration | 'asyncYield', Use> = {
  loop: { form: 'i', around: ['for(_ of ', ');'] },
  asyncLoop: { form: 'w', around: ['for await(_ of ', ');'] },
  array: { form: 'i', around: ['[...', ']'] },
  yield: { form: 'i', around: ['yield*', ''] },
  asyncYield: { form: 'w', around: ['/*await*/yield*', ''] },
};

/** Only the first part can meet a bad value. */
function patternText({ isObject, parts: [first] }: Pattern): string {
  if (!isObject) return '[_]';
  if (!first?.key) return '{}';
  const { key, target, fallback } = first;
  const inner = target.kind === 'pattern' ? '{}' : '_';
  return `{${key.text === undefined ? '[_]' : literal(key.text)}:${inner}${fallback ? '=0' : ''}}`;
}

function matched(
  target: Node,
  value: Node | undefined,
  write: (pattern: string) => Use['around'],
): [Node, Use][] {
  if (target.kind !== 'pattern' || !value) return [];
  return [[value, { form: target.isObject ? 'd' : 'i', around: write(patternText(target)) }]];
}

const defaultsIn = (parts: PatternPart[]): [Node, Use][] =>
  parts.flatMap(({ target, fallback }) =>
    matched(target, fallback, (pattern) => [`var{0:${pattern}=`, '}=[]']),
  );

function spreadsIn({ args, spread = [] }: Call): [Node, Use][] {
  // The engine calls with one last spread as it is, and makes an array of any others.
  const after = spread.length === 1 && spread[0] === args.at(-1) ? ')' : ',0)';
  return spread.map((node) => [node, { form: 'i', around: ['_(...', after] }]);
}

/** The children of `node` that it takes apart. */
export function usesIn(node: Node): [Node, Use][] {
  switch (node.kind) {
    case 'variables':
      return node.declarators.flatMap(({ target, value }) =>
        matched(target, value, (pattern) => [`var${pattern}=`, '']),
      );
    case 'assignment':
      return matched(node.target, node.value, (pattern) => [`(${pattern}=`, ')']);
    case 'pattern':
      return defaultsIn(node.parts);
    case 'call':
      return spreadsIn(node);
    default:
      return [];
  }
}

export const useOfIterated = ({ iteratedBy }: Node, isInAsync: boolean): Use | undefined =>
  iteratedBy && ITERATIONS[iteratedBy === 'yield' && isInAsync ? 'asyncYield' : iteratedBy];

/** Of a plain call after `yield*` the engine quotes nothing, but counts what follows it in the function. */
export const isQuoted = (node: Node): boolean =>
  quotesCall(node) && (node.iteratedBy !== 'yield' || node.kind !== 'call' || isOptional(node));
