// What `Behavior.DefaultValue` returns for a declared return type.
import type { EmptyKind } from '@indirections/runtime/protocol';
import type { FunctionNode, TypeShape } from './syntax';

export interface Empty {
  empty?: EmptyKind;
  promised?: true;
}

const KEYWORDS = new Map<string, EmptyKind>(
  (['number', 'bigint', 'string', 'boolean', 'null'] as const).map((name) => [name, name]),
);

const REFERENCES = new Map<string, EmptyKind>([
  ['Array', 'array'],
  ['ReadonlyArray', 'array'],
  ['Map', 'map'],
  ['ReadonlyMap', 'map'],
  ['Set', 'set'],
  ['ReadonlySet', 'set'],
  ...['Generator', 'Iterator', 'Iterable', 'IterableIterator'].flatMap((name) => [
    [name, 'iterator'] as const,
    [`Async${name}`, 'asyncIterator'] as const,
  ]),
]);

const MOST_ALIAS_STEPS = 10;

/** `aliases` are the file's own `type` declarations. */
export function emptyValueOf(fn: FunctionNode, aliases: Map<string, TypeShape>): Empty {
  const resolve = (type: TypeShape | undefined, steps: number): Empty => {
    if (type?.kind === 'keyword') return { empty: KEYWORDS.get(type.name) };
    if (type?.kind === 'union') {
      const members = type.members.map((member) => resolve(member, steps));
      return members.find(({ empty, promised }) => empty === 'null' && !promised) ?? {};
    }
    if (type?.kind !== 'reference' || steps > MOST_ALIAS_STEPS) return {};
    const alias = aliases.get(type.name);
    if (alias) return resolve(alias, steps + 1);
    if (type.name === 'Promise' || type.name === 'PromiseLike') {
      return { ...resolve(type.args[0], steps), promised: true };
    }
    return { empty: REFERENCES.get(type.name) };
  };
  // A generator's guard delegates to its result, and to nothing where there is none.
  return fn.generator ? {} : resolve(fn.returnType, 0);
}
