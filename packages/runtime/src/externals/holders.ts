// Whether a library already holds a function, as an emitter holds its listeners. It runs no getter.
import type { AnyFunction } from '../protocol/hub';
import { isProxy } from '../support/platform';
import { apply, attempt, findProperty, isObject, ownKeys, ownValue } from '../support/reflect';

const MAX_DEPTH = 5;
const MAX_OBJECTS = 1000;

/* eslint-disable @typescript-eslint/unbound-method -- each is used through `apply`, which works on a collection of any realm */
const FOR_EACH = { Map: Map.prototype.forEach, Set: Set.prototype.forEach };
const HAS = { WeakMap: WeakMap.prototype.has, WeakSet: WeakSet.prototype.has };
/* eslint-enable @typescript-eslint/unbound-method */

const KINDS = [Map, Set, WeakMap, WeakSet].map(({ name }) => name);

/** Undefined for what is no collection. A weak one cannot be listed, so it is asked for `wanted`. */
function itemsOf(value: object, wanted: AnyFunction): unknown[] | undefined {
  if (Array.isArray(value)) return value as unknown[];
  const kind =
    attempt(() => findProperty(value, Symbol.toStringTag)?.descriptor.value as string) ?? '';
  if (!KINDS.includes(kind)) return undefined;
  return attempt(() => {
    const items: unknown[] = [];
    if (kind === 'WeakMap' || kind === 'WeakSet')
      return apply(HAS[kind], value, [wanted]) ? [wanted] : [];
    const add = (item: unknown, key: unknown): void => void items.push(item, key);
    apply(FOR_EACH[kind as 'Map' | 'Set'], value, [add]);
    return items;
  });
}

/**
 * True where `fn` is an item of a collection below `roots`, or a field of such an item. Another
 * field does not count: a package's exports hold its functions, and are no list of them.
 */
export function holds(roots: unknown[], fn: AnyFunction, maxDepth = MAX_DEPTH): boolean {
  const seen = new Map<object, { depth: number; isItem: boolean }>();
  for (const root of roots) if (isObject(root)) seen.set(root, { depth: 0, isItem: false });
  // It grows meanwhile.
  for (const [value, { depth, isItem }] of seen) {
    if (isProxy(value) || ArrayBuffer.isView(value) || value === globalThis) continue;
    const items = itemsOf(value, fn);
    if (!items && depth >= maxDepth && !isItem) continue;
    const inner = items ?? ownKeys(value).map((key) => attempt(() => ownValue(value, key)));
    if ((items || isItem) && inner.includes(fn)) return true;
    for (const each of depth < maxDepth ? inner : []) {
      if (typeof each === 'object' && each !== null && !seen.has(each) && seen.size < MAX_OBJECTS)
        seen.set(each, { depth: depth + 1, isItem: items !== undefined });
    }
  }
  return false;
}
