// Runs a call for real, and writes down how it came out.
import type { Intercepted } from '@indirections/runtime/internals';
import { isFunction, isObject, isPlainObject, isPromise } from '@indirections/runtime/reflect';
import { changesBetween, checkChanges } from '../values/changes';
import { store, type Storing } from '../values/store';
import { canonical, Unstorable, type Path, type Stored } from '../values/stored';
import { withWatchers } from './callbacks';
import { storeConstruction } from './construction';
import type { Outcome, RecordedCall } from './model';

export interface Recording extends Storing {
  /** Runs a part of the scope's code, whose own calls into the scope are not recorded. */
  inside<Result>(work: () => Result): Result;
  /** Whether the running code is outside the scope, in a test that is still being recorded. */
  isCallersTurn(): boolean;
  /** Keeps the test from being written, and gives the error to throw. */
  refuse(error: Unstorable): Error;
  /** It is refused, unless the returned function is called before the test ends. */
  expectEnd(error: Unstorable): () => void;
}

type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;

/** A cursor with methods of its own is more than its items, and is refused as an instance. */
function isIterator(value: unknown): value is AnyIterator {
  if (!isObject(value) || !isFunction((value as Partial<AnyIterator>).next)) return false;
  if (!(Symbol.iterator in value || Symbol.asyncIterator in value)) return false;
  const isBare =
    isPlainObject(value) && Object.keys(value).every((key) => /^(?:next|return|throw)$/.test(key));
  return isBare || /Generator|Iterator/.test(Object.prototype.toString.call(value));
}

class CallRecorder {
  /** The arguments as the scope has them. */
  private readonly given: unknown[];
  private readonly pending: Promise<void>[] = [];
  /** The arguments when the scope last got control, where they can be stored. */
  private before: Stored | undefined;

  constructor(
    private readonly call: Intercepted,
    private readonly entry: RecordedCall,
    private readonly recording: Recording,
  ) {
    const onCall = (path: Path): void =>
      void recording.refuse(new Unstorable(path, 'is a callback that the scope calls'));
    this.given = withWatchers(call.args, ['args'], onCall) as unknown[];
    this.before = this.argumentsNow();
  }

  private checked<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw error instanceof Unstorable ? this.recording.refuse(error) : error;
    }
  }

  private stored(value: unknown, name: string): Stored {
    return this.checked(() =>
      store(value, name, { secrets: this.recording.secrets, pending: this.pending }),
    );
  }

  /** With `match`, arguments need not be storable. */
  private argumentsNow(): Stored | undefined {
    try {
      return store(this.given, 'args', { secrets: this.recording.secrets, isForMatching: true });
    } catch {
      return undefined;
    }
  }

  private noteChanges(): void {
    const [before, now] = [this.before, (this.before = this.argumentsNow())];
    if (before === undefined || now === undefined || canonical(before) === canonical(now)) return;
    const changes = changesBetween(before, now);
    this.checked(() => checkChanges(changes));
    this.entry.changes = [...(this.entry.changes ?? []), ...changes];
  }

  private followPromise(
    promise: Promise<unknown>,
    outcome: { promise: Outcome | null },
  ): Promise<unknown> {
    const settle = async (take: (settled: object) => unknown): Promise<unknown> => {
      const settled = {};
      try {
        this.noteChanges();
        return take(settled);
      } finally {
        await Promise.all(this.pending);
        outcome.promise = settled as Outcome;
      }
    };
    return promise.then(
      (value) => settle((settled) => this.follow(() => value, settled)),
      (error: unknown) => settle((settled) => this.fail(error, settled)),
    );
  }

  private followIterator(iterator: AnyIterator, outcome: object): AnyIterator {
    const [yields, ends, isAsync] = [[] as Stored[], {}, Symbol.asyncIterator in iterator];
    Object.assign(outcome, { yields, async: isAsync, ends });
    const end = this.recording.expectEnd(
      new Unstorable(['result'], 'is an iterator that was not read to its end'),
    );
    const took = (step: IteratorResult<unknown>): unknown => {
      if (!step.done) yields.push(this.stored(step.value, `result[${yields.length}]`));
      else if (!('returns' in ends || 'throws' in ends))
        Object.assign(ends, { returns: (end(), this.stored(step.value, 'result')) });
      return step;
    };
    const failed = (error: unknown): never => (end(), this.fail(error, ends));
    const next = (sent?: unknown): unknown => {
      if (sent !== undefined)
        throw this.recording.refuse(
          new Unstorable(['result'], 'is an iterator that is sent values'),
        );
      let step: unknown;
      try {
        step = this.recording.inside(() => iterator.next());
      } catch (error) {
        failed(error);
      }
      return isAsync
        ? Promise.resolve(step as IteratorResult<unknown>).then(took, failed)
        : took(step as IteratorResult<unknown>);
    };
    const close = (value?: unknown): unknown =>
      this.recording.inside(() => iterator.return?.(value)) ?? { done: true, value };
    const followed = {
      next,
      return: close,
      [isAsync ? Symbol.asyncIterator : Symbol.iterator]: () => followed,
    };
    return followed as AnyIterator;
  }

  private followInstance(instance: object, outcome: object): object {
    const { recording } = this;
    const onRead = (cause: Unstorable): void =>
      void (recording.isCallersTurn() && recording.refuse(cause));
    Object.assign(outcome, storeConstruction(instance, { secrets: recording.secrets }, onRead));
    return instance;
  }

  private fail(error: unknown, outcome: object): never {
    Object.assign(outcome, { throws: this.stored(error, 'error') });
    throw error;
  }

  /** Fills in `outcome`, and gives what the caller is to get. */
  private follow(run: () => unknown, outcome: object): unknown {
    let result: unknown;
    try {
      result = run();
    } catch (error) {
      this.noteChanges();
      this.fail(error, outcome);
    }
    this.noteChanges();
    if (this.call.newTarget) return this.followInstance(result as object, outcome);
    if (isPromise(result))
      return this.followPromise(result, Object.assign(outcome, { promise: null }));
    if (isIterator(result)) return this.followIterator(result, outcome);
    const isReceiver = isObject(result) && result === this.call.receiver;
    Object.assign(
      outcome,
      isReceiver ? { returnsReceiver: true } : { returns: this.stored(result, 'result') },
    );
    return result;
  }

  run(): unknown {
    const { call, recording, pending } = this;
    let isLater = false;
    // Queued ahead of the scope's own continuation: what has changed by then is the caller's doing.
    void Promise.resolve().then(() => isLater && (this.before = this.argumentsNow()));
    const result = this.follow(() => recording.inside(() => call.real(this.given)), this.entry);
    isLater = isPromise(result);
    if (pending.length > 0) {
      const end = recording.expectEnd(
        new Unstorable(['result'], 'has a body that was still being read'),
      );
      Promise.all(pending).then(end, () => {});
    }
    return result;
  }
}

export const record = (call: Intercepted, entry: RecordedCall, recording: Recording): unknown =>
  new CallRecorder(call, entry, recording).run();
