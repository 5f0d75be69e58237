// A spy runs its function a second time, inside the first. Here the frames of that detour are
// taken out of an error's stack, so that code which reads stacks sees what it would without a spy.
import { attempt, isObject } from '../support/reflect';
import type { Site } from './model';

const PLACE = /(?:\(|at (?:async )?)([^(]*(?:\([^)]*\)[^(]*)*?):(\d+):\d+\)?$/;

const fileOf = (frame: string | undefined): string | undefined => PLACE.exec(frame ?? '')?.[1];
const lineOf = (frame: string): string | undefined => PLACE.exec(frame)?.slice(1).join(':');
const isEntry = (frame: string): boolean => /^ +at (?:\S+\.)?enter \(/.test(frame);

/** For each async site, an error made inside its guard. It is formatted only if it is needed. */
const guardMarks = new WeakMap<Site, Error>();

export function markGuard(site: Site): void {
  if (!guardMarks.has(site)) guardMarks.set(site, new Error());
}

/** The runtime's frames around `start`, as the first index and the one after the last. */
function runtimeFrames(frames: string[], start: number): [number, number] {
  const file = fileOf(frames[start]);
  let [first, end] = [start, start];
  while (fileOf(frames[first - 1]) === file) first--;
  while (end < frames.length && fileOf(frames[end]) === file) end++;
  return [first, end];
}

function withoutSyncDetour(frames: string[]): string[] {
  const start = frames.findIndex((frame) => frame.includes('at callOriginal ('));
  if (start < 0 || fileOf(frames[start]) === undefined) return frames;
  const [first, end] = runtimeFrames(frames, start);
  // Where the runtime is bundled with the user's code, their frames cannot be told apart.
  const isDetour = isEntry(frames[end - 1]!) && start - first <= 2;
  return isDetour ? [...frames.slice(0, first), ...frames.slice(end + 1)] : frames;
}

/** After an `await`, all that is left of the detour is the guard, awaiting the second call. */
function withoutAwaitingGuard(frames: string[], site: Site): string[] {
  const marked = guardMarks.get(site)?.stack?.split('\n') ?? [];
  const entry = marked.findIndex(isEntry);
  const guard = entry < 0 ? undefined : marked[runtimeFrames(marked, entry)[1]];
  const index =
    guard === undefined ? -1 : frames.findLastIndex((frame) => lineOf(frame) === lineOf(guard));
  return frames.filter((_, position) => position !== index);
}

export function hideDetour(error: unknown, site: Site): void {
  const stack = attempt(
    (): unknown => isObject(error) && Object.hasOwn(error, 'stack') && Reflect.get(error, 'stack'),
  );
  if (typeof stack !== 'string') return;
  const frames = stack.split('\n');
  const shorter = withoutSyncDetour(frames);
  const kept = shorter === frames ? withoutAwaitingGuard(frames, site) : shorter;
  if (kept.length < frames.length) Reflect.set(error as object, 'stack', kept.join('\n'));
}

const FRAMES_PER_DETOUR = 10;
const MOST_FRAMES = 300;
const Errors: { stackTraceLimit?: number } = Error;

/** Lets stacks grow by what `hideDetour` will take out, until the returned function is called. */
export function makeRoomForDetour(): (() => void) | undefined {
  const limit = Errors.stackTraceLimit;
  if (!limit || limit > MOST_FRAMES) return undefined;
  const raised = limit + FRAMES_PER_DETOUR;
  Reflect.set(Errors, 'stackTraceLimit', raised);
  return () => {
    if (Errors.stackTraceLimit === raised) Errors.stackTraceLimit = limit;
  };
}
