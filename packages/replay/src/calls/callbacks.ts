// The functions in a call's arguments. One that the scope calls is called on replay too.
import {
  isClass,
  isFunction,
  isObject,
  isPlainObject,
  isPromise,
  ownValue,
  type AnyFunction,
} from '@indirections/runtime/for-all';
import { isHeld } from '../live/held';
import { define, pathText, type Path } from '../values/stored';
import type { Edge } from './edge';
import type { CallbackCall } from './model';
import type { Timeline } from './timeline';
import { take } from './values';

const MOST_DEPTH = 10;

type Swap = (part: object, path: Path) => unknown;

/** Gives `value` itself, unless `swap` changes a part of it. Then the lists and plain objects on the way are copied. */
function swapping(value: unknown, path: Path, swap: Swap, outer: unknown[] = []): unknown {
  if (!isObject(value) || outer.includes(value) || path.length > MOST_DEPTH) return value;
  if (isHeld(value) || !(Array.isArray(value) || isPlainObject(value))) return swap(value, path);
  let copy: object | undefined;
  for (const key of Object.keys(value)) {
    const part = ownValue(value, key);
    if (!isObject(part)) continue;
    const swapped = swapping(part, [...path, Array.isArray(value) ? Number(key) : key], swap, [
      ...outer,
      value,
    ]);
    if (swapped !== part)
      define(
        (copy ??= Array.isArray(value) ? [...(value as unknown[])] : { ...value }),
        key,
        swapped,
      );
  }
  return copy ?? value;
}

const isCallback = (part: object): part is AnyFunction =>
  !isHeld(part) && isFunction(part) && !isClass(part);

/** A stream of the caller's that the scope is to write to. A socket is a connection, and no such thing. */
const isDestination = (part: object): boolean =>
  !isHeld(part) && '_writableState' in part && !('connect' in part);

const WRITING = ['write', 'end'];

/** Gives each callback a name in its recording, and gives them by their paths as JSON. */
export function listCallbacks(
  { recording }: Edge,
  id: string,
  args: unknown[],
): Map<string, { fn: AnyFunction; name: string }> {
  const found = new Map<string, { fn: AnyFunction; name: string }>();
  const add = (fn: AnyFunction, path: Path): unknown =>
    found.set(JSON.stringify(path), {
      fn,
      name: recording.addCallback(`${id} ${pathText(['args', ...path])}`, fn),
    });
  swapping(args, [], (part, path) => {
    if (isCallback(part)) add(part, path);
    else if (isDestination(part))
      for (const key of WRITING)
        add(
          (...given: unknown[]): unknown =>
            (Reflect.get(part, key) as AnyFunction).apply(part, given),
          [...path, key],
        );
    return part;
  });
  return found;
}

interface Given {
  edge: Edge;
  label: string;
  timeline: Timeline;
  path: Path;
  name: string;
}

const inward = (edge: Edge, value: unknown): unknown =>
  swapping(value, [], (part) => edge.unwrap(part));

function callBack(given: Given, fn: AnyFunction, receiver: unknown, args: unknown[]): unknown {
  const own = given.edge.recording;
  const edge = given.edge.now();
  const { recording, side } = edge;
  if (!recording.isRecording || recording.isOver)
    return side.outside((): unknown => Reflect.apply(fn, receiver, args));
  // It belongs to the call that is under way, or else follows the last one.
  const timeline =
    side.timeline?.isFinished === false ? side.timeline : (recording.latest ?? given.timeline);
  const label = `${given.label} ${pathText(['args', ...given.path])}`;
  const taken = take(edge, label, args, 'arguments');
  // Only a method or a `function` can tell, and few do.
  const self =
    isObject(receiver) &&
    /\bthis\b/.test(Function.prototype.toString.call(fn)) &&
    !('_isMockFunction' in fn)
      ? take(edge, label, receiver, 'this')
      : undefined;
  const name = recording === own ? given.name : `${own.name}\n${given.name}`;
  const event: CallbackCall = {
    calls: timeline === given.timeline ? given.path : name,
    args: taken.stored,
    ...(self && { receiver: self.stored }),
  };
  const result = timeline.follow(event, () =>
    side.outside((): unknown =>
      Reflect.apply(fn, self ? self.given : receiver, taken.given as unknown[]),
    ),
  );
  return isPromise(result) && !isHeld(result)
    ? result.then((value) => inward(edge, value))
    : inward(edge, result);
}

/** One for each function, so that the scope can still find a listener that it was given before. */
const watchers = new WeakMap<AnyFunction, { watcher: AnyFunction; givings: Given[] }>();

function watcherOf(fn: AnyFunction, given: Given): AnyFunction {
  const apply = (_: unknown, receiver: unknown, args: unknown[]): unknown => {
    const { givings } = watchers.get(fn)!;
    const active = givings.findLast(({ timeline }) => timeline === given.edge.side.timeline);
    return callBack(active ?? givings.at(-1)!, fn, receiver, args);
  };
  const known = watchers.get(fn) ?? { watcher: new Proxy<AnyFunction>(fn, { apply }), givings: [] };
  known.givings = [...known.givings.filter(({ timeline }) => !timeline.isFinished), given];
  watchers.set(fn, known);
  return known.watcher;
}

function watchWriting(stream: object, key: string, given: Given): void {
  const real = Reflect.get(stream, key) as AnyFunction;
  const write = (...args: unknown[]): unknown => real.apply(stream, args);
  const value = (...args: unknown[]): unknown =>
    given.edge.side.isOutside ? write(...args) : callBack(given, write, undefined, args);
  define(stream, key, value, false);
}

/** The arguments as the scope is to get them: real objects for handles, and watched callbacks. */
export function forScope(
  edge: Edge,
  id: string,
  label: string,
  args: unknown[],
  timeline: Timeline,
): unknown[] {
  const listed = listCallbacks(edge, id, args);
  const givenAt = (path: Path): Given => ({
    edge,
    label,
    timeline,
    path,
    name: listed.get(JSON.stringify(path))!.name,
  });
  return swapping(args, [], (part, path) => {
    if (isCallback(part)) return watcherOf(part, givenAt(path));
    if (isDestination(part))
      for (const key of WRITING) watchWriting(part, key, givenAt([...path, key]));
    return edge.unwrap(part);
  }) as unknown[];
}
