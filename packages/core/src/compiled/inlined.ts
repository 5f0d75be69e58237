// A minifier may write a small function into its callers, and keep it too because it is exported.
// A guard in what is left would never run.
import type { Facts } from '../plan/facts';
import type { Node } from '../syntax';
import { walk } from '../tree';
import type { Counterparts } from './counterparts';
import { withoutNumber, wordsIn } from './likeness';
import type { Callable } from './outline';

const isSmall = ({ node }: Callable): boolean =>
  node.kind === 'function' &&
  !node.async &&
  !node.generator &&
  (node.body.kind !== 'block' || node.body.children.length <= 1);

/** The names that `fn` calls itself, and not through a function inside it. */
function namesCalledBy(fn: Node): string[] {
  const names: string[] = [];
  walk(fn, (node) => {
    if (node.kind === 'call' && node.callee.kind === 'name') names.push(node.callee.name);
    return node === fn || node.kind !== 'function';
  });
  return names;
}

/** How often each name is part of a callee, as `half` is of `(0, exports.half)`. */
function namesCalledIn(tree: Node): Map<string, number> {
  const counts = new Map<string, number>();
  walk(tree, (node) => {
    const callee = node.kind === 'call' && node.callee;
    const isPlain = callee && callee.kind !== 'function' && callee.kind !== 'call';
    for (const word of isPlain ? wordsIn(callee) : [])
      for (const name of new Set([word, withoutNumber(word)]))
        counts.set(name, (counts.get(name) ?? 0) + 1);
  });
  return counts;
}

/** The small functions of the source that a caller, which is still there, no longer calls. */
export function inlinedAmong(
  written: Callable[],
  { writtenAs }: Counterparts,
  output: Node,
  { declared, calledByName }: Facts,
): Node[] {
  const candidates = new Map(
    written
      .filter((each) => !each.entry && isSmall(each))
      .flatMap((each) => each.names.map((name) => [name, each.node] as const))
      .filter(([name]) => calledByName.has(name) && declared.get(name) === 1),
  );
  const timesWritten = new Map<string, number>();
  const suspects = new Set<string>();
  for (const [compiled, caller] of candidates.size > 0 ? writtenAs : []) {
    if (caller.node.kind !== 'function') continue;
    const called = namesCalledBy(caller.node).filter((name) => candidates.has(name));
    const words = called.length > 0 ? [...wordsIn(compiled.node)] : [];
    for (const name of called) {
      timesWritten.set(name, (timesWritten.get(name) ?? 0) + 1);
      if (!words.some((word) => word.includes(name))) suspects.add(name);
    }
  }
  if (suspects.size === 0) return [];
  // The call may only have moved, as into the function that holds an async body.
  const timesCompiled = namesCalledIn(output);
  return [...suspects]
    .filter((name) => (timesCompiled.get(name) ?? 0) < timesWritten.get(name)!)
    .map((name) => candidates.get(name)!);
}
