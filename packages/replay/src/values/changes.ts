// The scope may change what it is given, as a `save` that sets an entity's id. A replay does the same.
import { isObject } from '@indirections/runtime/for-all';
import { canonical, define, isFields, Unstorable, type Path, type Stored } from './stored';

/** A key that got another value, or that was deleted. */
export interface Change {
  path: Path;
  value?: Stored;
}

/** The parts by key, where they are what a key reads. */
function partsOf(stored: Stored | undefined): Map<string | number, Stored> | undefined {
  if (Array.isArray(stored))
    return new Map<string | number, Stored>([...stored.entries(), ['length', stored.length]]);
  if (!isFields(stored)) return undefined;
  const fields = Object.hasOwn(stored, '$')
    ? (stored.$ === 'instance' || stored.$ === 'Object') && stored.fields
    : stored;
  return isFields(fields) ? new Map(Object.entries(fields)) : undefined;
}

/** Where `after` differs from `before`, as deep down as both have parts. */
export function changesBetween(
  before: Stored | undefined,
  after: Stored | undefined,
  path: Path = [],
): Change[] {
  if (before !== undefined && after !== undefined && canonical(before) === canonical(after))
    return [];
  const [old, fresh] = [partsOf(before), partsOf(after)];
  const kindOf = (stored: Stored | undefined): unknown =>
    isFields(stored) &&
    [stored.$, stored.$ && stored.class].map((each) => JSON.stringify(each)).join();
  if (!old || !fresh || kindOf(before) !== kindOf(after))
    return [after === undefined ? { path } : { path, value: after }];
  const keys = new Set([...old.keys(), ...fresh.keys()]);
  return [...keys].flatMap((key) => changesBetween(old.get(key), fresh.get(key), [...path, key]));
}

/** An argument itself cannot be given another value, and what was stored only by name cannot be made again. */
export function checkChanges(changes: Change[]): void {
  for (const { path, value } of changes) {
    const isByName = /"\$":"(?:function|AbortSignal|ref|live)"|"class":"[^":]*"/.test(
      JSON.stringify(value ?? null),
    );
    if (path.length < 2 || isByName)
      throw new Unstorable(['args', ...path], 'is changed in a way that cannot be repeated');
  }
}

export function applyChanges(
  changes: Change[],
  args: unknown[],
  revive: (stored: Stored) => unknown,
  /** The arguments as the scope had them, whose own parts are changed already. */
  changed?: unknown[],
): void {
  for (const { path, value } of changes) {
    // Own keys only, so that no path in a file leads to a prototype.
    const step = (owner: unknown, key: string | number): unknown =>
      isObject(owner) && typeof owner !== 'function' && Object.hasOwn(owner, key)
        ? Reflect.get(owner, key)
        : undefined;
    const [owner, key] = [path.slice(0, -1).reduce(step, args), String(path.at(-1))];
    if (
      typeof owner !== 'object' ||
      owner === null ||
      owner === path.slice(0, -1).reduce(step, changed)
    )
      continue;
    if (value === undefined) Reflect.deleteProperty(owner, key);
    else if (Object.hasOwn(owner, key)) Reflect.set(owner, key, revive(value));
    else define(owner, key, revive(value));
  }
}
