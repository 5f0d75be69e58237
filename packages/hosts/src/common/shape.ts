// For each host's `private.ts`: a member that its host does not promise is used only if it looks as expected.
import { isObject } from '@indirections/runtime/for-all';

type Kind = 'function' | 'object' | 'array' | 'number' | 'string';

const kindOf = (value: unknown): string =>
  Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;

/** `value`, if each of its members in `shape` is of that kind. */
export function having<Found>(
  value: unknown,
  shape: { [Key in keyof Found]?: Kind },
): Found | undefined {
  const fits =
    isObject(value) &&
    Object.entries(shape).every(([key, kind]) => kindOf(Reflect.get(value, key)) === kind);
  return fits ? (value as Found) : undefined;
}
