// What a value is called, by where it is stored. docs/api.md has the table of names.
import type { Call, Node } from '../syntax';
import { chainOf } from '../tree';
import { join, type Label, type Place } from './planner';

/** What these are passed is a callback, even where their result gets a name. */
const TAKES_CALLBACK =
  /^(?:map|flatMap|filter|reduce|reduceRight|forEach|find|findIndex|findLast|findLastIndex|some|every|sort|toSorted|from|replace|replaceAll|then|catch|finally|on|once|listen|setTimeout|setInterval|setImmediate)$/;

export function labelOfTarget(target: Node, place: Place): Label | undefined {
  const chain = chainOf(target);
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
  const row = { owner, key: keys[0], field: true, instance: true } as const;
  return { name, onThis: true, row: owner === undefined ? undefined : row };
}

/** The label that each argument inherits: `Button` in `const Button = memo(() => …)`. */
export function labelOfArguments(
  { callee, args, isNew }: Call,
  place: Place,
  label: Label | undefined,
): (argument: Node) => Label | undefined {
  const chain = chainOf(callee);
  if (/^Object\.(freeze|seal|assign)$/.test(chain?.join('.') ?? '')) {
    const name = (label ?? (args[0] && labelOfTarget(args[0], place)))?.name;
    const isValue = label !== undefined && !label.membersOnly;
    return (argument) =>
      name === undefined ? undefined : { name, membersOnly: !isValue || argument !== args[0] };
  }
  const method = callee.kind === 'member' ? callee.key.text : chain?.[0];
  if (
    !label ||
    label.membersOnly ||
    place.inFunction ||
    isNew ||
    TAKES_CALLBACK.test(method ?? '')
  ) {
    return () => undefined;
  }
  // Among several functions, none is the one that the name stands for.
  const membersOnly = args.filter(({ kind }) => kind === 'function').length > 1;
  return () => ({ name: label.name, membersOnly, row: { wrapped: true } });
}
