// The calls of one test, or of one block's hooks: those that are being recorded, or those to replay.
import type { AnyFunction } from '@indirections/runtime/for-all';
import type { LiveNode, RecordedCall } from './calls/model';
import type { Timeline } from './calls/timeline';
import type { RecordingFile } from './file/recording-file';
import { StandIns } from './live/stand-ins';
import type { Stored } from './values/stored';

export class Recording {
  readonly calls: RecordedCall[];
  readonly isRecording: boolean;
  /** Something was refused, so nothing of it may be written. */
  isSpoilt = false;
  /** Its test has ended. */
  isOver = false;
  /** What is refused if it is still open when the test ends. */
  readonly unfinished = new Set<Error>();
  /** All that are redacted by a `replay` that it has met. */
  readonly keys = new Set<string>();
  readonly standIns = new StandIns();
  /** That of the call which began or ended last. */
  latest: Timeline | undefined;
  private readonly callbacks = new Map<string, AnyFunction[]>();
  private readonly borrowed = new Map<string, number>();

  /** Without `recorded`, it records. */
  constructor(
    readonly file: RecordingFile,
    readonly name: string,
    recorded: RecordedCall[] | undefined,
    readonly isVersion1: boolean,
    /** What it makes outlives it, and is used by tests. */
    readonly isForHooks: boolean,
  ) {
    this.calls = recorded ?? [];
    this.isRecording = !recorded;
  }

  /** Gives its name, by which another call's events lead to it. */
  addCallback(place: string, fn: AnyFunction): string {
    if (!this.callbacks.has(place)) this.callbacks.set(place, []);
    return `${place} #${this.callbacks.get(place)!.push(fn)}`;
  }

  callbackNamed(name: string): AnyFunction | undefined {
    const [, owner, place = '', number] = /^(?:([^]*)\n)?(.*) #(\d+)$/.exec(name) ?? [];
    const recording = owner === undefined ? this : this.file.started.get(owner);
    return recording?.callbacks.get(place)?.[Number(number) - 1];
  }

  /** The node for this recording's uses of a handle that another one got. */
  borrow(label: string, { name, class: id }: LiveNode): LiveNode {
    const earlier = this.borrowed.get(label) ?? 0;
    this.borrowed.set(label, earlier + 1);
    const fresh: LiveNode = {
      $: 'handle',
      ...(name && { name }),
      ...(id && { class: id }),
      uses: [],
    };
    if (this.isRecording)
      this.calls.push({ id: label, args: [], returns: fresh as unknown as Stored });
    const found = this.calls.filter((call) => call.id === label)[earlier] as
      { returns?: LiveNode } | undefined;
    return found?.returns ?? fresh;
  }
}
