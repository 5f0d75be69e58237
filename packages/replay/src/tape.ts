// The calls of one test: those that it is recording, or those that it replays.
import type { RecordedCall } from './calls/model';
import { canonical, type Stored } from './values/stored';

export const keyOf = ({ id, args }: { id: string; args: Stored }): string =>
  `${id}\n${canonical(args)}`;

export class Tape {
  readonly calls: RecordedCall[];
  readonly isRecording: boolean;
  /** Something was refused, so nothing of it may be written. */
  isSpoilt = false;
  /** Its test has passed. */
  isOver = false;
  /** What is refused if it is still open when the test ends. */
  readonly unfinished = new Set<Error>();
  /** For equal calls, the next to answer is last. */
  private readonly waiting = new Map<string, RecordedCall[]>();

  /** Without `recorded`, it records. */
  constructor(recorded: RecordedCall[] | undefined) {
    this.calls = recorded ?? [];
    this.isRecording = !recorded;
    for (const call of this.calls.toReversed()) {
      const key = keyOf(call);
      if (!this.waiting.has(key)) this.waiting.set(key, []);
      this.waiting.get(key)!.push(call);
    }
  }

  take(id: string, args: Stored): RecordedCall | undefined {
    return this.waiting.get(keyOf({ id, args }))?.pop();
  }
}

/** Only equal calls keep their order, so that a race between others does not change the file. */
export const inFileOrder = (calls: RecordedCall[]): RecordedCall[] =>
  calls
    .map((call) => ({ call, key: keyOf(call) }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ call }) => call);
