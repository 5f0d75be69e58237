// What `Behavior.DefaultValue` returns for a declared return type.
import { attempt } from '@indirections/runtime/for-all';
import type { Empty, EmptyValue } from '@indirections/runtime/for-compilers';
import { runInNewContext } from '@indirections/runtime/for-node';
import type { Facts } from './plan/facts';
import type { Enum, FunctionNode, Node, TypeShape } from './syntax';

const KEYWORDS = new Map<string, EmptyValue>(
  (['number', 'bigint', 'string', 'boolean', 'null', 'this'] as const).map((name) => [name, name]),
);

const REFERENCES = new Map<string, EmptyValue>([
  ['Array', 'array'],
  ['ReadonlyArray', 'array'],
  ['Map', 'map'],
  ['ReadonlyMap', 'map'],
  ['Set', 'set'],
  ['ReadonlySet', 'set'],
  ['Record', 'object'],
  ...['Generator', 'Iterator', 'Iterable', 'IterableIterator'].flatMap((name) => [
    [name, 'iterator'] as const,
    [`Async${name}`, 'asyncIterator'] as const,
  ]),
]);

const PASSED_THROUGH = new Set(['Readonly', 'Partial', 'Required']);

/** An alias may refer to itself, or double in size at each step. */
const MOST_STEPS = 200;

const OTHER: TypeShape = { kind: 'other' };

/** A type, with what the parameters of the alias that it is written in stand for. */
interface Bound {
  type: TypeShape;
  parameters?: Map<string, Bound>;
}

const ARITHMETIC = /^(?:\d[\w.]*|[\s()+\-*/%|&^~<>])+$/;

function constantOf(value: Node, source: string): unknown {
  const text = source.slice(value.start, value.end);
  if (value.kind === 'literal' && value.text !== undefined) return value.text;
  return (
    /^`([^`$\\]*)`$/.exec(text)?.[1] ??
    (ARITHMETIC.test(text) ? attempt((): unknown => runInNewContext(text)) : undefined)
  );
}

function memberOf(
  { name, members }: Enum,
  wanted: string | undefined,
  source: string,
): EmptyValue | undefined {
  let value: unknown = -1;
  for (const member of members) {
    value = member.value ? constantOf(member.value, source) : Number(value) + 1;
    if (member.name !== (wanted ?? member.name)) continue;
    const isKnown = typeof value === 'string' || Number.isFinite(value);
    return isKnown ? { literal: value as string | number } : { enum: name, member: member.name };
  }
  return undefined;
}

const isLiteral = ({ empty, promised }: Empty): boolean =>
  !promised && (empty === 'boolean' || (typeof empty === 'object' && !('tuple' in empty)));

export function emptyValueOf(
  fn: FunctionNode,
  { types, annotations }: Facts,
  source: string,
): Empty {
  let steps = 0;

  /** Follows parameters, aliases and wrappers such as `Readonly`. */
  function expanded({ type, parameters }: Bound): Bound {
    if (type.kind !== 'reference') return { type, parameters };
    if (++steps > MOST_STEPS) return { type: OTHER };
    const [parameter, alias] = [parameters?.get(type.name), types.get(type.name)];
    if (parameter) return expanded(parameter);
    if (alias?.kind === 'alias') {
      const inner = new Map<string, Bound>();
      alias.parameters.forEach(({ name, fallback = OTHER }, index) => {
        const given = type.args[index];
        inner.set(
          name,
          given ? { type: given, parameters } : { type: fallback, parameters: new Map(inner) },
        );
      });
      return expanded({ type: alias.type, parameters: inner });
    }
    return PASSED_THROUGH.has(type.name)
      ? expanded({ type: type.args[0] ?? OTHER, parameters })
      : { type, parameters };
  }

  function emptyOf(given: Bound): Empty {
    const { type, parameters } = expanded(given);
    const inner = (member = OTHER): Empty => emptyOf({ type: member, parameters });
    switch (type.kind) {
      case 'keyword':
        return { empty: KEYWORDS.get(type.name) };
      case 'literal':
        return {
          empty:
            typeof type.value === 'bigint'
              ? { bigint: String(type.value) }
              : { literal: type.value },
        };
      case 'tuple':
        return { empty: { tuple: type.members.map((member) => inner(member)) } };
      case 'union': {
        const members = type.members.map((member) => inner(member));
        const nullable = members.find(({ empty, promised }) => empty === 'null' && !promised);
        return nullable ?? (members.every(isLiteral) ? members[0]! : {});
      }
      case 'reference': {
        if (/^Promise(?:Like)?$/.test(type.name)) return { ...inner(type.args[0]), promised: true };
        const [name = '', member] = type.name.split('.');
        const declared = types.get(name);
        return {
          empty:
            declared?.kind === 'enum'
              ? memberOf(declared, member, source)
              : REFERENCES.get(type.name),
        };
      }
      default:
        return {};
    }
  }

  // A generator's guard delegates to its result, and to nothing where there is none.
  if (fn.generator) return {};
  if (fn.returnType) return emptyOf({ type: fn.returnType });
  const { type, parameters } = expanded({ type: annotations.get(fn) ?? OTHER });
  return type.kind === 'function' ? emptyOf({ type: type.returns, parameters }) : {};
}
