// Pairs the functions of the source and of the output without a source map.
import { haveOnePlacement, mayBecome, placementOf, sharesWords, wordsIn } from './likeness';
import type { Callable } from './outline';

export function grouped<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** By the way to them, such as `Cart.total`. Among several with the same way, only those with the same words are paired, in order. */
export function pairByPath(
  written: Callable[],
  compiled: Callable[],
  pairsDoubtfulOnes: boolean,
): Map<Callable, Callable> {
  const pairs = new Map<Callable, Callable>();
  const compiledByPath = grouped(compiled, ({ path }) => path);
  const writtenByPath = grouped(written, ({ path }) => path);
  for (const [path, own] of writtenByPath) {
    // A component's script is compiled into a function, whose name then stands ahead.
    const isMovedHere = (other: Callable): boolean =>
      other.path.endsWith(`.${path}`) && !writtenByPath.has(other.path);
    const all = compiledByPath.get(path) ?? (pairsDoubtfulOnes ? compiled.filter(isMovedHere) : []);
    const found = all.filter((each) => own.some((one) => mayBecome(one, each)));
    if (own.length === 1 && found.length === 1 && !path.endsWith('()')) {
      if (compiledByPath.has(path) || sharesWords(own[0]!, found[0]!))
        pairs.set(found[0]!, own[0]!);
    } else if (pairsDoubtfulOnes) {
      const known = new Set(own.flatMap(({ node }) => [...wordsIn(node)]));
      const keyOf = ({ node }: Callable): string =>
        [...wordsIn(node)]
          .filter((word) => known.has(word))
          .sort()
          .join();
      const alike = grouped(found, keyOf);
      for (const [key, group] of grouped(own, keyOf)) {
        const others = alike.get(key) ?? [];
        const keepsOrder =
          haveOnePlacement(group) ||
          group.map(placementOf).join() === others.map(placementOf).join();
        if (others.length !== group.length || !keepsOrder) continue;
        group.forEach((one, at) => mayBecome(one, others[at]!) && pairs.set(others[at]!, one));
      }
    }
  }
  return pairs;
}

/** Babel makes a function `_check` of a method `#check`, and of a generator it keeps no position. */
export function pairPrivateMethods(
  written: Callable[],
  compiled: Callable[],
): Map<Callable, Callable> {
  const methods = written.filter(
    ({ entry }) => entry?.role === 'method' && entry.key?.text?.startsWith('#'),
  );
  const byName = grouped(compiled, ({ node }) => node.name);
  const pairs = new Map<Callable, Callable>();
  for (const [name, [method, ...others]] of grouped(methods, ({ names }) => names.at(-1)!)) {
    const [found, ...more] = byName.get(name.replace('#', '_')) ?? [];
    const isSure = found && others.length + more.length === 0 && sharesWords(method!, found);
    if (isSure && mayBecome(method!, found)) pairs.set(found, method!);
  }
  return pairs;
}
