// A spy runs its function a second time, inside the first. Here the frames of that detour are
// taken out of an error's stack, so that code which reads stacks sees what it would without a spy.
// Frames are known by their place, since a bundler may rename any function.
import type { AnyFunction } from '../protocol/hub';
import { apply, attempt, construct, isObject } from '../support/reflect';
import type { GuardSite, Site } from './model';

const PLACE = /(?:\(|at (?:async )?)([^(]*(?:\([^)]*\)[^(]*)*?:\d+:\d+)\)?$/;

const placeOf = (frame: string): string | undefined => PLACE.exec(frame)?.[1];
const lineOf = (place: string | undefined): string | undefined => place?.replace(/:\d+$/, '');

/** An error whose stack starts at the caller of `callee`. It is formatted only if it is read. */
function markCallerOf(callee: AnyFunction): Error {
  const mark = new Error();
  (Error as Partial<ErrorConstructor>).captureStackTrace?.(mark, callee);
  return mark;
}

const placeMarked = (mark: Error | undefined): string | undefined =>
  attempt(() => mark?.stack?.split('\n').map(placeOf).find(Boolean));

/** The last frame of a detour. */
export const callAgain = (
  self: AnyFunction,
  receiver: unknown,
  args: unknown[],
  newTarget?: AnyFunction,
): unknown => (newTarget ? construct(self, args, newTarget) : apply(self, receiver, args));

function placeOfCallAgain(isNew: boolean): string | undefined {
  function probe(): Error {
    return markCallerOf(probe);
  }
  return placeMarked(callAgain(probe, undefined, [], isNew ? probe : undefined) as Error);
}

/** Only while that guard is running. */
const markOfGuard = (site: Site): Error => markCallerOf((site as GuardSite).entry!);

/** For async sites, whose guards no longer run when an error comes by. */
const guardMarks = new WeakMap<Site, Error>();

export function markGuard(site: Site): void {
  if (!guardMarks.has(site)) guardMarks.set(site, markOfGuard(site));
}

/** `change` gets the place of each line of the stack, and gives the first and last lines to drop. */
function dropFrames(
  error: unknown,
  change: (places: (string | undefined)[]) => [first: number, last: number],
): void {
  const stack = attempt(
    (): unknown => isObject(error) && Object.hasOwn(error, 'stack') && Reflect.get(error, 'stack'),
  );
  if (typeof stack !== 'string') return;
  const frames = stack.split('\n');
  // Near the end of the stack this can overflow, which must not take the place of the error.
  const [first, last] = attempt(() => change(frames.map(placeOf))) ?? [-1, -1];
  if (first >= 0)
    Reflect.set(error as object, 'stack', frames.toSpliced(first, last - first + 1).join('\n'));
}

/** The detour of a call, as its error passes the guard. */
function detourIn(
  places: (string | undefined)[],
  guard: string | undefined,
  isNew: boolean,
): [number, number] {
  const last = guard === undefined ? -1 : places.indexOf(guard);
  const again = last < 0 ? undefined : placeOfCallAgain(isNew);
  return [again === undefined ? -1 : places.lastIndexOf(again, last), last];
}

export const hideDetour = (error: unknown, site: Site, isNew: boolean): void =>
  dropFrames(error, (places) => detourIn(places, placeMarked(markOfGuard(site)), isNew));

/** After an `await`, all that is left of the detour is the guard, awaiting the second call. */
export const hideAsyncDetour = (error: unknown, site: Site): void =>
  dropFrames(error, (places) => {
    const guard = placeMarked(guardMarks.get(site));
    const beforeAwait = detourIn(places, guard, false);
    if (beforeAwait[0] >= 0 || guard === undefined) return beforeAwait;
    const awaiting = places.map(lineOf).lastIndexOf(lineOf(guard));
    return [awaiting, awaiting];
  });

const { set } = Reflect;
const FRAMES_PER_DETOUR = 15;
const MOST_FRAMES = 300;
const Errors: { stackTraceLimit?: number } = Error;

/** Runs `detour` while stacks may grow by what `hideDetour` will take out. */
export function withRoomForDetour<Result>(detour: () => Result): Result {
  const limit = Errors.stackTraceLimit;
  if (!limit || limit > MOST_FRAMES) return detour();
  const raised = limit + FRAMES_PER_DETOUR;
  try {
    set(Errors, 'stackTraceLimit', raised);
    return detour();
  } finally {
    // With no call, for which the stack may have no room.
    if (Errors.stackTraceLimit === raised) Errors.stackTraceLimit = limit;
  }
}
