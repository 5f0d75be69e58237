// What a value is called, by where it is stored. docs/api.md has the table of names.
import type { Call, Node } from '../syntax';
import { dottedNameOf } from '../tree';
import { join, type NameHint, type Place } from './planner';

/** What these are passed is a callback, even where their result gets a name. */
const TAKES_CALLBACK =
  /^(?:map|flatMap|filter|reduce|reduceRight|forEach|find|findIndex|findLast|findLastIndex|some|every|sort|toSorted|from|replace|replaceAll|then|catch|finally|on|once|listen|setTimeout|setInterval|setImmediate)$/;

/** For an anonymous function that may leave the function that makes it, though under no name. */
export const handedOut = (value: Node): NameHint | undefined =>
  value.kind === 'function' ? { name: '', membersOnly: true } : undefined;

export function hintOfTarget(target: Node, place: Place): NameHint | undefined {
  const chain = dottedNameOf(target);
  if (!chain) return undefined;
  const inferred = target.kind === 'name' ? target.name : undefined;
  const exportsAt = chain[0] === 'module' ? 1 : 0;
  if (chain[exportsAt] === 'exports') {
    return {
      name: chain
        .slice(exportsAt + 1)
        .filter((part) => part !== 'prototype')
        .join('.'),
      inferred,
    };
  }
  const [root, ...keys] = chain.filter((part, index) => index === 0 || part !== 'prototype');
  if (root !== 'this') return { name: join(place.prefix, [root, ...keys].join('.')), inferred };
  const name = join(place.self?.name ?? place.prefix, keys.join('.'));
  const owner = keys.length === 1 ? place.self?.owner : undefined;
  if (owner === undefined) return { name, onThis: true };
  return { name, onThis: true, row: { kind: 'field', owner, key: keys[0], instance: true } };
}

/** The hint that each argument inherits: `Button` in `const Button = memo(() => …)`. */
export function hintOfArguments(
  { callee, args, isNew }: Call,
  place: Place,
  hint: NameHint | undefined,
): (argument: Node) => NameHint | undefined {
  const chain = dottedNameOf(callee);
  if (/^Object\.(freeze|seal|assign)$/.test(chain?.join('.') ?? '')) {
    const name = (hint ?? (args[0] && hintOfTarget(args[0], place)))?.name;
    const isValue = hint !== undefined && !hint.membersOnly;
    return (argument) =>
      name === undefined ? undefined : { name, membersOnly: !isValue || argument !== args[0] };
  }
  const method = callee.kind === 'member' ? callee.key.text : chain?.[0];
  if (!hint || isNew || TAKES_CALLBACK.test(method ?? '')) return () => undefined;
  // What is returned may be the argument itself.
  if (hint.membersOnly) return handedOut;
  if (place.inFunction) return () => undefined;
  // Among several functions, none is the one that the name stands for.
  const membersOnly = args.filter(({ kind }) => kind === 'function').length > 1;
  return () => ({ name: hint.name, membersOnly, row: { wrapped: true } });
}
