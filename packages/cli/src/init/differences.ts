import { isObject } from '@indirections/runtime/for-all';

/** The paths at which two values of JSON differ. A list of words counts as one value. */
export function differences(before: unknown, after: unknown, path = ''): string[] {
  const hasParts = (value: unknown): value is Record<string, unknown> =>
    isObject(value) && (!Array.isArray(value) || value.some(isObject));
  if (!hasParts(before) || !hasParts(after))
    return JSON.stringify(before) === JSON.stringify(after) ? [] : [path || 'arguments'];
  return Object.keys({ ...before, ...after }).flatMap((key) =>
    differences(before[key], after[key], path && key ? `${path}.${key}` : path + key),
  );
}
