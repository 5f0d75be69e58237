// A replay would not call a function that the scope is given. So recording watches whether the scope does.
import type { AnyFunction } from '@indirections/runtime/protocol';
import { isClass, isFunction, isPlainObject, ownValue } from '@indirections/runtime/reflect';
import { define, type Path } from '../values/stored';

const MOST_DEPTH = 10;

/** One for each function, so that the scope can still find a listener that it was given before. */
const watchers = new WeakMap<AnyFunction, { watcher: AnyFunction; onCall: () => void }>();

function watcherOf(fn: AnyFunction, onCall: () => void): AnyFunction {
  const apply = (_: unknown, receiver: unknown, args: unknown[]): unknown => {
    watchers.get(fn)!.onCall();
    return Reflect.apply(fn, receiver, args);
  };
  const watcher = watchers.get(fn)?.watcher ?? new Proxy<AnyFunction>(fn, { apply });
  watchers.set(fn, { watcher, onCall });
  return watcher;
}

/** Gives `value` itself, unless it holds a function. Then the lists and plain objects on the way are copied. */
export function withWatchers(
  value: unknown,
  path: Path,
  onCall: (path: Path) => void,
  outer: unknown[] = [],
): unknown {
  if (isFunction(value)) return isClass(value) ? value : watcherOf(value, () => onCall(path));
  if (
    !(Array.isArray(value) || isPlainObject(value)) ||
    outer.includes(value) ||
    path.length > MOST_DEPTH
  )
    return value;
  let copy: object | undefined;
  for (const key of Object.keys(value)) {
    const part = ownValue(value, key);
    const watched = withWatchers(
      part,
      [...path, Array.isArray(value) ? Number(key) : key],
      onCall,
      [...outer, value],
    );
    if (!Object.is(watched, part))
      define(
        (copy ??= Array.isArray(value) ? [...(value as unknown[])] : { ...value }),
        key,
        watched,
      );
  }
  return copy ?? value;
}
