// Which values are fakes, so that `replace` and `spy` can take their members.
import type { Site } from '../calls/model';

interface Known {
  /** Absent where it cannot be called. */
  site: Site | undefined;
}

const doubles = new WeakMap<object, Known>();

export const rememberDouble = (value: object, known: Known): void => void doubles.set(value, known);

export const doubleBehind = (value: unknown): Known | undefined => doubles.get(value as object);

export const memberSiteOf = (owner: object, key: PropertyKey): Site | undefined =>
  doubleBehind(owner) && doubleBehind(Reflect.get(owner, key))?.site;
