// Gives a recorded outcome again, with fresh values, and calls back as the scope did.
import { isPromise } from '@indirections/runtime/for-all';
import { internals } from '@indirections/runtime/for-extensions';
import { applyChanges } from '../values/changes';
import { pathText, type Stored } from '../values/stored';
import { listCallbacks } from './callbacks';
import { playConstruction } from './construction';
import type { Edge, Request } from './edge';
import type { CallbackCall, CallEvent, Outcome, RecordedCall } from './model';
import { cannotReplay, give } from './values';

// Not the global, which fake timers replace.
const { setImmediate } = internals.nodeModule('timers') as typeof import('node:timers');
const nextTurn = (): Promise<void> => new Promise((done) => setImmediate(done));

class CallPlayer {
  private readonly callbacks: ReturnType<typeof listCallbacks>;
  private readonly events: CallEvent[];
  /** The place of the next event. */
  private at = 0;
  /** What each callback gave, by its place. */
  private readonly results = new Map<number, unknown>();

  constructor(
    private readonly edge: Edge,
    private readonly request: Request,
    private readonly recorded: RecordedCall,
  ) {
    this.callbacks = listCallbacks(edge, request.id, request.args);
    this.events = recorded.events ?? [];
  }

  private give(stored: Stored, label = this.request.label): unknown {
    return give(this.edge, label, stored);
  }

  /** An error that the recording does not have is the test's own, as from an assertion, and is passed on. */
  private callBack({ calls, args, receiver, fails }: CallbackCall, at: number): void {
    const isOwn = typeof calls !== 'string';
    const fn = isOwn
      ? this.callbacks.get(JSON.stringify(calls))?.fn
      : this.edge.recording.callbackNamed(calls);
    const name = isOwn ? `${this.request.label} ${pathText(['args', ...calls])}` : calls;
    if (!fn)
      throw cannotReplay(this.edge, `the callback ${name} was called then, and is not there now`);
    const given = [
      receiver === undefined ? undefined : this.give(receiver, name),
      this.give(args, name) as unknown[],
    ] as const;
    try {
      const result: unknown = Reflect.apply(fn, ...given);
      this.results.set(at, result);
      if (fails && isPromise(result)) result.catch(() => {});
    } catch (error) {
      this.results.set(at, error);
      if (!fails) throw error;
    }
  }

  private async awaitCallback(at: number): Promise<void> {
    try {
      this.results.set(at, await this.results.get(at));
    } catch (error) {
      this.results.set(at, error);
      if (!(this.events[at] as CallbackCall).fails) throw error;
    }
  }

  /** Plays up to the next mark. */
  private async playOn(pause: () => Promise<unknown>): Promise<void> {
    for (let event; typeof (event = this.events[this.at++]) === 'object';) {
      if ('awaits' in event) await this.awaitCallback(event.awaits);
      else {
        await pause();
        if (!this.edge.recording.isOver) this.callBack(event, this.at - 1);
      }
    }
  }

  /** What came after the call had ended has no caller to throw to. */
  private playRest(): void {
    if (this.at < this.events.length)
      this.playOn(nextTurn).catch((error: Error) => internals.failAtEnd(error));
  }

  private iterator({ yields, ends, async }: Extract<Outcome, { yields: unknown }>): unknown {
    const [revive, end] = [
      (item: Stored): unknown => this.give(item),
      (): unknown => this.outcome(ends),
    ];
    function* items(): Generator<unknown, unknown> {
      for (const item of yields) yield revive(item);
      return end();
    }
    /* eslint-disable-next-line @typescript-eslint/require-await -- it has to be of that kind */
    async function* itemsLater(): AsyncGenerator<unknown, unknown> {
      return yield* items();
    }
    return async ? itemsLater() : items();
  }

  private async settle(outcome: Outcome | null): Promise<unknown> {
    if (this.at < this.events.length) await this.playOn(() => Promise.resolve());
    if (!outcome) return new Promise(() => {});
    this.playRest();
    return this.outcome(outcome);
  }

  private outcome(outcome: Outcome): unknown {
    if ('returns' in outcome) return this.give(outcome.returns);
    if ('returnsReceiver' in outcome) return this.request.receiver;
    if ('throws' in outcome) throw this.give(outcome.throws);
    if ('promise' in outcome) return this.settle(outcome.promise);
    if ('yields' in outcome) return this.iterator(outcome);
    const value = this.results.get(outcome.passesOn);
    if (outcome.rejects) throw value;
    return value;
  }

  run(): unknown {
    const { edge, request, recorded, events } = this;
    applyChanges(recorded.changes ?? [], request.args, (stored) => this.give(stored));
    for (let event; typeof (event = events[this.at++]) === 'object';)
      if ('calls' in event) this.callBack(event, this.at - 1);
    if (!('promise' in recorded)) this.playRest();
    if (!('constructs' in recorded)) return this.outcome(recorded);
    if (!request.newTarget) throw cannotReplay(edge, 'a call was recorded with `new`');
    return playConstruction(edge, request.label, recorded, request.newTarget);
  }
}

export const play = (edge: Edge, request: Request, recorded: RecordedCall): unknown =>
  new CallPlayer(edge, request, recorded).run();
