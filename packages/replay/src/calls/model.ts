// A recording, as it is in memory. file/tree.ts turns it into what the file holds, and back.
import type { Change } from '../values/changes';
import type { Path, Stored } from '../values/stored';
import type { Construction } from './construction';

/** How a call or a promise came out. */
export type Outcome =
  | { returns: Stored }
  | { returnsReceiver: true }
  | { throws: Stored }
  /** It gave on what the callback at this place in `events` returned or threw. */
  | { passesOn: number; rejects?: true }
  /** Null where it had not settled by the end of its test. */
  | { promise: Outcome | null }
  /** Only in version 1. */
  | { yields: Stored[]; async: boolean; ends: Outcome };

export interface CallbackCall {
  /** Where the callback is in the arguments, or else its name, if another call was given it. */
  calls: Path | string;
  args: Stored;
  receiver?: Stored;
  /** It threw, or its promise was rejected. */
  fails?: true;
}

/** What happened during a call and after it, in order. */
export type CallEvent =
  | CallbackCall
  /** The promise of the callback at this place in the list settled. */
  | { awaits: number }
  | 'returns'
  | 'settles';

export type RecordedCall = {
  id: string;
  /** What `match` gave, where there is one. */
  args: Stored;
  changes?: Change[];
  events?: CallEvent[];
  /** For a read that a later one differs from: how often it gave this. */
  times?: number;
} & (Outcome | Construction);

/** A handle or a stream. It is the one kind of stored value that may be met twice. */
export interface LiveNode {
  $: 'handle' | 'Readable' | 'ReadableStream';
  /** The name of its own class, and the nearest class that a later run can find. */
  name?: string;
  class?: string;
  callable?: true;
  uses: RecordedCall[];
  chunks?: Stored[];
  /** Absent where it was not read to its end. */
  ends?: true | { throws: Stored; unasked?: true };
  /** Its reader was waiting for more when the test ended. */
  waited?: true;
  objectMode?: true;
  encoding?: string;
}

const LIVE: unknown[] = ['handle', 'Readable', 'ReadableStream'];

export const isLiveNode = (value: unknown): value is LiveNode =>
  LIVE.includes((value as { $?: unknown } | null | undefined)?.$);
