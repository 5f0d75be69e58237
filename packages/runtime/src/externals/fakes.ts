// Which values are fakes, so that `replace`, `spy` and `setDefault` can take them and their members.
import type { Site } from '../calls/model';

export interface Double {
  /** Absent where it cannot be called. */
  site: Site | undefined;
  /** The fake or member that it is a member of. */
  parent: Double | undefined;
  hasGivenBody: boolean;
  /** Each is told of the site of any member below, ahead of a call. */
  scopes: Set<(site: Site) => void>;
}

const doubles = new WeakMap<object, Double>();

export function rememberDouble(value: object, double: Double): void {
  doubles.set(value, double);
  if (double.site) doubles.set(double.site, double);
}

/** `value` is a fake, a member of one, or the site of either. */
export const doubleBehind = (value: unknown): Double | undefined => doubles.get(value as object);

export const memberSiteOf = (owner: object, key: PropertyKey): Site | undefined =>
  doubleBehind(owner) && doubleBehind(Reflect.get(owner, key))?.site;

/** The double itself, and those that it is a member of. */
export const lineageOf = (double: Double | undefined): Double[] =>
  double ? [double, ...lineageOf(double.parent)] : [];
