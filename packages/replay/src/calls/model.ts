import type { Change } from '../values/changes';
import type { Stored } from '../values/stored';
import type { Construction } from './construction';

/** How a call, a promise or an iterator came out. */
export type Outcome =
  | { returns: Stored }
  | { returnsReceiver: true }
  | { throws: Stored }
  /** Null where it had not settled by the end of its test. */
  | { promise: Outcome | null }
  | { yields: Stored[]; async: boolean; ends: Outcome };

export type RecordedCall = {
  id: string;
  /** What `match` gave, where there is one. */
  args: Stored;
  changes?: Change[];
} & (Outcome | Construction);
