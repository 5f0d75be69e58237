// When the scope called back, in the course of one call and after it.
import { isObject, isPromise } from '@indirections/runtime/for-all';
import type { CallbackCall, CallEvent, Outcome, RecordedCall } from './model';

export class Timeline {
  private readonly events: CallEvent[] = [];
  /** What each callback gave, by its place in the events. */
  private readonly given = new Map<unknown, number>();
  isFinished = false;

  constructor(private readonly entry: RecordedCall) {}

  mark(event: 'returns' | 'settles'): void {
    this.events.push(event);
  }

  /** Runs a callback, and gives what it returns. */
  follow(event: CallbackCall, run: () => unknown): unknown {
    const at = this.events.push(event) - 1;
    this.entry.events = this.events;
    const gave = (value: unknown, fails: boolean): void => {
      if (fails) event.fails = true;
      if (isObject(value)) this.given.set(value, at);
    };
    const settled = (fails: boolean) => (value: unknown) => {
      gave(value, fails);
      if (!this.isFinished) this.events.push({ awaits: at });
    };
    try {
      const result = run();
      if (isPromise(result)) result.then(settled(false), settled(true));
      else gave(result, false);
      return result;
    } catch (error) {
      gave(error, true);
      throw error;
    }
  }

  /** Where a call ends with what a callback gave, as a transaction does, that is the caller's own value. */
  passedOn(value: unknown, rejects: boolean): Outcome | undefined {
    const at = this.given.get(value);
    return at === undefined ? undefined : { passesOn: at, ...(rejects && { rejects }) };
  }
}
