import { callCounter } from './call-order';
import { Entry, type Call, type MockResult, type SettledResult } from './entry';
import type { Site } from './model';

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
  { args, receiver, order, result }: Entry,
): void {
  state.calls.push(args);
  state.contexts.push(receiver);
  state.instances.push(receiver);
  state.invocationCallOrder.push(order);
  state.results.push(result);
}

export class Recorder {
  private readonly entries: Entry[] = [];
  /** These two are made when they are first read, and kept up to date from then on. */
  private list: Call[] | undefined;
  private state: MockState | undefined;
  private readonly counter = callCounter();
  /** It took a call of an arrow, which cannot tell a last `undefined` from no argument. */
  dropsUndefined = false;
  /** The state of the runner's own mock, where the Indirection is one. */
  twin: (() => MockState) | undefined;

  constructor(private readonly withIds: boolean) {}

  add({ site, args, receiver }: { site: Site; args: unknown[]; receiver: unknown }): Entry {
    this.dropsUndefined ||= site.arrow === true;
    const entry = new Entry(
      this.withIds ? site.id : undefined,
      args,
      receiver,
      this.counter.next(),
    );
    if (this.state || this.list) this.dropCleared();
    this.entries.push(entry);
    this.list?.push(entry.call);
    if (this.state) append(this.state, entry);
    if (this.twin) append(this.twin(), entry);
    return entry;
  }

  /** For a `new`, whose receiver is known only at its end. */
  setReceiver(entry: Entry, instance: unknown): void {
    entry.receiver = instance;
    entry.refresh();
    const at = this.state?.results.lastIndexOf(entry.result) ?? -1;
    if (at >= 0) this.state!.contexts[at] = this.state!.instances[at] = instance;
  }

  /** Forgets what the runner has cleared, and what the test has taken out of `calls`. */
  private dropCleared(): void {
    const { entries, list } = this;
    const first = this.counter.firstSinceClearing();
    let stale = list ? Math.max(0, entries.length - list.length) : 0;
    while (stale < entries.length && entries[stale]!.order < first) stale++;
    if (stale === 0) return;
    entries.splice(0, stale);
    list?.splice(0, list.length - entries.length);
    this.state = undefined;
  }

  clear(): void {
    this.entries.length = 0;
    this.list?.splice(0);
    this.state = undefined;
  }

  get calls(): Call[] {
    this.dropCleared();
    return (this.list ??= this.entries.map(({ call }) => call));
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
        return entries.map(({ settledResult }) => settledResult);
      },
    };
    for (const entry of entries) append(state, entry);
    return (this.state = state);
  }
}
