// What a function of the source and one of the output have in common, apart from their places.
import type { Node } from '../syntax';
import { dottedNameOf, walk } from '../tree';
import type { Callable } from './outline';

/** A compiler numbers a name that is used twice: `rate2`, `rate$1` or `rate_1`. */
export const withoutNumber = (name: string): string => name.replace(/[$_]?\d+$/, '');

/** The names, keys and strings in a tree. Compilers keep most of them. */
export function wordsIn(tree: Node, inInnerFunctions = true): Set<string> {
  const words = new Set<string>();
  walk(tree, (node) => {
    const word =
      node.kind === 'name'
        ? node.name
        : node.kind === 'member'
          ? node.key.text
          : node.kind === 'literal'
            ? node.text
            : undefined;
    if (word !== undefined && word !== 'this') words.add(word);
    return inInnerFunctions || node === tree || node.kind !== 'function';
  });
  return words;
}

/** A compiler may call a class `_Cart` on its way to `Cart`, and a method `#check` `_check`. */
export const sharesName = (compiled: Callable, written: Callable): boolean =>
  written.names.some((name) =>
    [name, name.replace(/^#?/, '_')].some((each) => compiled.names.includes(each)),
  );

/** Compilers keep the order of functions of one placement. They may move a static member behind an instance's. */
export const placementOf = ({ entry, node }: Callable): string =>
  entry
    ? `${entry.isStatic ? 'static ' : ''}${entry.role}`
    : node.kind === 'function' && node.form === 'declaration'
      ? 'declaration'
      : 'expression';

export const haveOnePlacement = (callables: Callable[]): boolean =>
  new Set(callables.map(placementOf)).size <= 1;

/** In ES5, a class without a name is a function such as `_class`, declared in another that is called at once. */
export const isConstructorOf = ({ node: written }: Callable, { node, outer }: Callable): boolean =>
  written.kind === 'class' &&
  written.name === undefined &&
  node.kind === 'function' &&
  node.form === 'declaration' &&
  outer?.isInvoked === true;

/** Whether at least half of the words of `written` are in `compiled`. */
export function sharesWords(written: Callable, compiled: Callable): boolean {
  const found = wordsIn(compiled.node);
  for (const word of [...found]) found.add(withoutNumber(word));
  const hasHalfOf = (wanted: Set<string>): boolean =>
    2 * [...wanted].filter((word) => found.has(word)).length >= wanted.size;
  // React Compiler moves inner functions to the top level.
  const own = wordsIn(written.node, false);
  return hasHalfOf(wordsIn(written.node)) || (own.size > 0 && hasHalfOf(own));
}

function onlyReadsName(callable: Callable): boolean {
  const result = onlyResultOf(callable);
  return result !== undefined && dottedNameOf(result) !== undefined;
}

/** As `total: () => total`, which stands for an export in CommonJS and in a bundle. */
const isExportGetter = (callable: Callable): boolean =>
  callable.entry?.role === 'field' &&
  callable.node.kind === 'function' &&
  callable.node.parameters.length === 0 &&
  onlyReadsName(callable);

/** In ES5 it is the `get` or `set` of a property's descriptor. */
const isAccessor = ({ entry, path }: Callable): boolean =>
  entry !== undefined && /(?:^|\.)[gs]et$/.test(path);

/** A compiler may turn an async function into a plain one and a class into a function, but not the other way. */
export function mayBecome(source: Callable, compiled: Callable): boolean {
  const [{ node: written }, { node, isInvoked, isAsyncBody, madeBy }] = [source, compiled];
  if (madeBy) return written.kind === 'function' && written.async && !source.isInvoked;
  if (isInvoked !== source.isInvoked || isAsyncBody) return false;
  if (isExportGetter(compiled) && !source.entry) return false;
  // A compiler adds these for an `accessor` field and for a decorated private method.
  if (isAccessor(compiled) && source.entry && !isAccessor(source)) return false;
  if (node.kind === 'class') return written.kind === 'class';
  if (written.kind === 'class')
    return /^(?:declaration|expression)$/.test(node.form) && !node.async && !node.generator;
  const isHalfCompiled = node.generator && written.async !== node.async;
  return (
    (written.async || !node.async) && (written.generator || !node.generator) && !isHalfCompiled
  );
}

/** What a function returns, where that is all it does. */
export function onlyResultOf({ node }: Callable): Node | undefined {
  if (node.kind === 'class') return undefined;
  if (node.body.kind !== 'block') return node.body;
  const [only, ...others] = node.body.children;
  return others.length === 0 && only?.kind === 'return' ? only.children[0] : undefined;
}

/** `_load` for `function load() { return _load.apply(this, arguments); }`, which Babel and SWC leave of an async function. */
export function forwardedTo(callable: Callable): string | undefined {
  const result = onlyResultOf(callable);
  if (
    result?.kind !== 'call' ||
    result.args.map((each) => dottedNameOf(each)?.join()).join() !== 'this,arguments'
  )
    return undefined;
  const [name, method] = dottedNameOf(result.callee) ?? [];
  return method === 'apply' ? name : undefined;
}
