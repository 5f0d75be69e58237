import { callCounter } from './call-order';
import { CallRecord, type Call, type MockResult, type SettledResult } from './call-record';
import type { Invocation } from './model';

/** The calls, as a mock function of Jest or Vitest shows them. */
export interface MockState<Args = unknown[], Result = unknown> {
  calls: Args[];
  readonly lastCall: Args | undefined;
  /* eslint-disable @typescript-eslint/no-explicit-any -- as the runners type them */
  contexts: any[];
  instances: any[];
  /* eslint-enable @typescript-eslint/no-explicit-any */
  invocationCallOrder: number[];
  results: MockResult<Result>[];
  readonly settledResults: SettledResult<Awaited<Result>>[];
}

function append(
  state: Pick<MockState, 'calls' | 'contexts' | 'instances' | 'invocationCallOrder' | 'results'>,
  { args, receiver, order, result }: CallRecord,
): void {
  state.calls.push(args);
  state.contexts.push(receiver);
  state.instances.push(receiver);
  state.invocationCallOrder.push(order);
  state.results.push(result);
}

export class Recorder {
  private readonly records: CallRecord[] = [];
  /** These two are made when they are first read, and kept up to date from then on. */
  private list: Call[] | undefined;
  private state: MockState | undefined;
  private readonly counter = callCounter();
  /** It took a call of an arrow, which cannot tell a last `undefined` from no argument. */
  dropsUndefined = false;
  /** The state of the runner's own mock, where the Indirection is one. */
  twin: (() => MockState) | undefined;

  /** `idOf` is for calls that carry an id. `keeps` tells whether the running call is one of its own. */
  constructor(
    private readonly idOf?: (call: Invocation) => string,
    private readonly keeps?: () => boolean,
  ) {}

  /** Starts from the calls that `other` has. */
  inherit(other: Recorder): void {
    other.dropCleared();
    for (const record of other.records) this.records.push(record);
  }

  add(call: Invocation & { args: unknown[] }): CallRecord {
    const { site, args, receiver } = call;
    this.dropsUndefined ||= site.arrow === true;
    const added = new CallRecord(this.idOf?.(call), args, receiver, this.counter.next());
    if (this.keeps?.() === false) return added;
    if (this.state || this.list) this.dropCleared();
    this.records.push(added);
    this.list?.push(added.call);
    if (this.state) append(this.state, added);
    if (this.twin) append(this.twin(), added);
    return added;
  }

  /** For a `new`, whose receiver is known only at its end. */
  setReceiver(added: CallRecord, instance: unknown): void {
    added.receiver = instance;
    added.refresh();
    const at = this.state?.results.lastIndexOf(added.result) ?? -1;
    if (at >= 0) this.state!.contexts[at] = this.state!.instances[at] = instance;
  }

  /** Forgets what the runner has cleared, and what the test has taken out of `calls`. */
  private dropCleared(): void {
    const { records, list } = this;
    const first = this.counter.firstSinceClearing();
    let stale = list ? Math.max(0, records.length - list.length) : 0;
    while (stale < records.length && records[stale]!.order < first) stale++;
    if (stale === 0) return;
    records.splice(0, stale);
    list?.splice(0, list.length - records.length);
    this.state = undefined;
  }

  clear(): void {
    this.records.length = 0;
    this.list?.splice(0);
    this.state = undefined;
  }

  get calls(): Call[] {
    this.dropCleared();
    return (this.list ??= this.records.map(({ call }) => call));
  }

  get mock(): MockState {
    this.dropCleared();
    if (this.state) return this.state;
    const { records } = this;
    const state: MockState = {
      calls: [],
      contexts: [],
      instances: [],
      invocationCallOrder: [],
      results: [],
      get lastCall() {
        return state.calls.at(-1);
      },
      get settledResults() {
        return records.map(({ settledResult }) => settledResult);
      },
    };
    for (const added of records) append(state, added);
    return (this.state = state);
  }
}
