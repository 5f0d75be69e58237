import { promiseState } from '../externals/locate';
import { callCounter } from './call-order';

export interface Call<Args = unknown[], Result = unknown> {
  args: Args;
  receiver: unknown;
  result: Result | undefined;
  /** What it threw or, for an async function, rejected with. */
  error: unknown;
}

export interface DefaultCall extends Call {
  id: string;
}

export type MockResult<Result = unknown> =
  | { type: 'return'; value: Result }
  | { type: 'throw'; value: unknown }
  | { type: 'incomplete'; value: undefined };

export type SettledResult<Result = unknown> =
  | { type: 'fulfilled'; value: Result }
  | { type: 'rejected'; value: unknown }
  | { type: 'incomplete'; value: undefined };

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

/** All that is known of a call. Kept beside it, so that it compares equal to a plain `{ args, … }`. */
export interface Entry {
  call: Call;
  order: number;
  result: { type: MockResult['type']; value: unknown };
  /** For a promise. */
  settled: SettledResult | undefined;
  recorder: Recorder;
}

function settledResultOf({ result: { type, value }, settled }: Entry): SettledResult {
  // A spy does not listen to a promise that it hands on.
  if (settled) return (settled.type === 'incomplete' && promiseState(value as object)) || settled;
  if (type === 'incomplete') return { type, value: undefined };
  return { type: type === 'throw' ? 'rejected' : 'fulfilled', value };
}

function append(
  state: Pick<MockState, 'calls' | 'contexts' | 'instances' | 'invocationCallOrder' | 'results'>,
  { call, order, result }: Entry,
): void {
  state.calls.push(call.args);
  state.contexts.push(call.receiver);
  state.instances.push(call.receiver);
  state.invocationCallOrder.push(order);
  state.results.push(result as MockResult);
}

export class Recorder {
  private readonly list: Call[] = [];
  private readonly entries: Entry[] = [];
  /** Made when it is first read, and kept up to date from then on. */
  private state: MockState | undefined;
  private readonly counter = callCounter();
  /** It took a call of an arrow, which cannot tell a last `undefined` from no argument. */
  dropsUndefined = false;
  /** The state of the runner's own mock, where the Indirection is one. */
  twin: (() => MockState) | undefined;

  constructor(private readonly withIds: boolean) {}

  add(id: string, args: unknown[], receiver: unknown): Entry {
    const call: Call = { args, receiver, result: undefined, error: undefined };
    if (this.withIds) (call as DefaultCall).id = id;
    const result = { type: 'incomplete', value: undefined } as const;
    const entry = { call, order: this.counter.next(), result, settled: undefined, recorder: this };
    if (this.state) this.dropCleared();
    this.list.push(call);
    this.entries.push(entry);
    if (this.state) append(this.state, entry);
    if (this.twin) append(this.twin(), entry);
    if (this.entries.length > this.list.length) this.dropCleared();
    return entry;
  }

  /** For a `new`, whose receiver is known only at its end. */
  setReceiver(entry: Entry, instance: unknown): void {
    entry.call.receiver = instance;
    const at = this.state?.results.lastIndexOf(entry.result as MockResult) ?? -1;
    if (at >= 0) this.state!.contexts[at] = this.state!.instances[at] = instance;
  }

  /** Forgets what the runner has cleared, and what the test has taken out of `calls`. */
  private dropCleared(): void {
    const { entries, list } = this;
    const first = this.counter.firstSinceClearing();
    let stale = Math.max(0, entries.length - list.length);
    while (stale < entries.length && entries[stale]!.order < first) stale++;
    if (stale === 0) return;
    entries.splice(0, stale);
    list.splice(0, list.length - entries.length);
    this.state = undefined;
  }

  clear(): void {
    this.list.length = this.entries.length = 0;
    this.state = undefined;
  }

  get calls(): Call[] {
    this.dropCleared();
    return this.list;
  }

  get mock(): MockState {
    this.dropCleared();
    if (this.state) return this.state;
    const { entries } = this;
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
        return entries.map(settledResultOf);
      },
    };
    for (const entry of entries) append(state, entry);
    return (this.state = state);
  }
}
