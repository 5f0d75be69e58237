// Runs a call for real, and writes down how it came out.
import { isObject, isPromise, nameOf } from '@indirections/runtime/for-all';
import { isHeld } from '../live/held';
import { applyChanges, changesBetween, checkChanges } from '../values/changes';
import { revive } from '../values/revive';
import { storeForMatching } from '../values/store';
import { canonical, Unstorable, type Stored } from '../values/stored';
import { forScope } from './callbacks';
import { storeConstruction } from './construction';
import { refuse, type Edge, type Request } from './edge';
import type { Outcome, RecordedCall } from './model';
import { Timeline } from './timeline';
import { take } from './values';

/** One with more methods, as SDKs return, is a handle. */
const isPlainPromise = (value: unknown): value is Promise<unknown> =>
  isPromise(value) &&
  !isHeld(value) &&
  nameOf(value.constructor) === 'Promise' &&
  Object.keys(value).length === 0;

class CallRecorder {
  private readonly timeline: Timeline;
  /** The arguments as the scope has them. */
  private readonly given: unknown[];
  /** The arguments when the scope last got control, where they can be stored. */
  private before: Stored | undefined;

  constructor(
    private readonly edge: Edge,
    private readonly request: Request,
    private readonly entry: RecordedCall,
    /** What has to be read before the call counts as whole. */
    private readonly pending: Promise<unknown>[],
  ) {
    this.timeline = new Timeline(entry);
    this.given = forScope(edge, request.id, request.label, request.args, this.timeline);
    this.before = this.argumentsNow();
  }

  /** With `match`, arguments need not be storable. */
  private argumentsNow(): Stored | undefined {
    try {
      return this.edge.side.inside(() => storeForMatching(this.given));
    } catch {
      return undefined;
    }
  }

  private noteChanges(): void {
    const [before, now] = [this.before, (this.before = this.argumentsNow())];
    if (before === undefined || now === undefined || canonical(before) === canonical(now)) return;
    const changes = changesBetween(before, now);
    try {
      checkChanges(changes);
    } catch (error) {
      throw error instanceof Unstorable ? refuse(this.edge, this.request.label, error) : error;
    }
    // Where the scope was given a copy, the caller's own has yet to be changed.
    applyChanges(changes, this.request.args, (stored) => revive(stored), this.given);
    this.entry.changes = [...(this.entry.changes ?? []), ...changes];
  }

  /** Fills in `outcome`, and gives what the caller is to get. */
  private conclude(outcome: object, value: unknown, isError: boolean): unknown {
    const { edge, request, timeline } = this;
    timeline.isFinished = true;
    edge.recording.latest = timeline;
    this.noteChanges();
    const isReceiver =
      !isError && isObject(value) && value === (request.realReceiver ?? request.receiver);
    const known = isReceiver ? { returnsReceiver: true } : timeline.passedOn(value, isError);
    if (known) return (Object.assign(outcome, known), isReceiver ? request.receiver : value);
    if (request.newTarget && !isError)
      return (
        Object.assign(outcome, storeConstruction(edge, request.label, value as object)),
        value
      );
    const { stored, given, whole } = take(edge, request.label, value, isError ? 'error' : 'result');
    if (whole) this.pending.push(whole);
    Object.assign(outcome, { [isError ? 'throws' : 'returns']: stored });
    return given;
  }

  private follow(promise: Promise<unknown>): Promise<unknown> {
    const outcome = Object.assign(this.entry, { promise: null as Outcome | null });
    const settle = (isError: boolean) => async (value: unknown) => {
      const settled = {};
      // One that settles after its test stays as it was then.
      const given = this.edge.recording.isOver ? value : this.conclude(settled, value, isError);
      if (!this.edge.recording.isOver) {
        this.timeline.mark('settles');
        outcome.promise = settled as Outcome;
        if (this.pending.length > 0) await Promise.all(this.pending);
      }
      if (isError) throw given;
      return given;
    };
    this.noteChanges();
    return promise.then(settle(false), settle(true));
  }

  run(): unknown {
    const { edge, request, timeline, entry } = this;
    edge.recording.latest = timeline;
    // Queued ahead of the scope's own continuation: what has changed by then is the caller's doing.
    void Promise.resolve().then(() => timeline.isFinished || (this.before = this.argumentsNow()));
    let result: unknown;
    try {
      result = edge.side.inside(() => request.real(this.given), timeline);
    } catch (error) {
      timeline.mark('returns');
      throw this.conclude(entry, error, true);
    }
    timeline.mark('returns');
    return isPlainPromise(result) && !request.newTarget
      ? this.follow(result)
      : this.conclude(entry, result, false);
  }
}

export const record = (
  edge: Edge,
  request: Request,
  entry: RecordedCall,
  pending: Promise<unknown>[],
): unknown => new CallRecorder(edge, request, entry, pending).run();
