// What classes and object literals share: methods that are looked up on them by key.
import type { RowOf } from '@indirections/runtime/for-compilers';
import type { Entry, FunctionNode, Key } from '../syntax';
import { dottedText } from '../tree';
import { nameFunction, planNamed } from './functions';
import { Reason, type Place, type Planner } from './planner';

/** A class or an object literal whose methods are being planned. */
export interface Container {
  /** The variable that holds it. Asked for only by a guard that needs it. */
  home: () => string | undefined;
  /** The rows to look up on it. */
  members: number[];
  /** The expressions of its computed keys. */
  keys: string[];
}

export function newContainer(planner: Planner, place: Place): Container {
  let home: string | undefined;
  return { home: () => (home ??= planner.homeIn(place)), members: [], keys: [] };
}

export const keysOf = ({ keys }: Container): string | undefined =>
  keys.length > 0 ? `[${keys.join(', ')}]` : undefined;

const keyText = (key: Key): string =>
  'expression' in key ? `[${dottedText(key.expression) ?? 'computed'}]` : key.text;

/** `add`, `get size`, `#check` or `[Symbol.iterator]`. */
export const memberName = ({ role, key }: Entry): string =>
  (role === 'get' || role === 'set' ? `${role} ` : '') + keyText(key!);

/** The entries that a later one may overwrite. */
export function overwritable(entries: Entry[]): Set<Entry> {
  const found = new Set<Entry>();
  const later = new Set<string>();
  let isAnyKeyOpen = false;
  for (const entry of [...entries].reverse()) {
    if (entry.role === 'staticBlock') continue;
    const name = entry.key && `${entry.isStatic} ${memberName(entry)}`;
    if (isAnyKeyOpen || (name && later.has(name))) found.add(entry);
    if (name) later.add(name);
    isAnyKeyOpen ||= !name || (entry.key!.text === undefined && !name.includes('[Symbol.'));
  }
  return found;
}

export function planMethod(
  planner: Planner,
  entry: Entry,
  place: Place,
  container: Container,
  given: Omit<RowOf<'method'>, 'kind'>,
  self: Place['self'],
): void {
  const { role } = entry;
  const key = entry.key!;
  const fn = entry.value as FunctionNode;
  if (planner.lacksId(fn)) return planner.visit(fn, place);
  const computed = 'expression' in key ? dottedText(key.expression) : undefined;
  const privateKey = 'isPrivate' in key && key.isPrivate ? key.text : undefined;
  const named = nameFunction<RowOf<'method'>>(planner, fn, place, {
    ...given,
    kind: 'method',
    key: key.text,
    access: role === 'get' || role === 'set' ? role : undefined,
    private: privateKey !== undefined || undefined,
    unguarded:
      given.unguarded ?? ((key.text ?? computed) === undefined ? Reason.computedKey : undefined),
  });
  const { row, index } = named;
  if (!row.unguarded && !row.private) {
    container.members.push(index);
    if (computed !== undefined) row.keyAt = container.keys.push(computed) - 1;
  }
  planNamed(planner, fn, place, named, {
    home: row.unguarded ? undefined : container.home(),
    receiver: fn.form !== 'arrow' || place.thisIsReadable ? 'this' : undefined,
    extra: privateKey && planner.text.privateAccess(privateKey, role),
    self,
  });
}
