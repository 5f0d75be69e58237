import { promiseState } from '../support/inspector';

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

/** All that is known of a call. Its two public shapes are made when a test first asks for them. */
export class CallRecord {
  /** When the last instance is collected, V8 drops all the code that it has compiled for them. */
  static readonly kept = new CallRecord(undefined, [], undefined, 0);

  private type: MockResult['type'] = 'incomplete';
  private value: unknown = undefined;
  /** For a promise. */
  private settled: SettledResult | undefined = undefined;
  private shownCall: Call | undefined = undefined;
  private shownResult: MockResult | undefined = undefined;

  constructor(
    private readonly id: string | undefined,
    readonly args: unknown[],
    public receiver: unknown,
    readonly order: number,
  ) {}

  end(type: 'return' | 'throw', value: unknown): void {
    this.type = type;
    this.value = value;
    if (this.shownCall || this.shownResult) this.refresh();
  }

  settle(settled: SettledResult): void {
    this.settled = settled;
    this.refresh();
  }

  /** It calls no built-in, since a test may spy on any. */
  refresh(): void {
    const { type, value, settled, shownCall } = this;
    const result: { type: string; value: unknown } | undefined = this.shownResult;
    if (result) {
      result.type = type;
      result.value = value;
    }
    if (!shownCall) return;
    shownCall.receiver = this.receiver;
    shownCall[type === 'throw' ? 'error' : 'result'] = value;
    if (settled?.type === 'rejected') shownCall.error = settled.value;
  }

  /** A plain object, which compares equal to `{ args, … }`. */
  get call(): Call {
    const { id, args, receiver } = this;
    this.shownCall ??= {
      args,
      receiver,
      result: undefined,
      error: undefined,
      ...(id !== undefined && { id }),
    };
    this.refresh();
    return this.shownCall;
  }

  get result(): MockResult {
    return (this.shownResult ??= { type: this.type, value: this.value } as MockResult);
  }

  get settledResult(): SettledResult {
    const { type, value, settled } = this;
    // A spy does not listen to a promise that it hands on.
    if (settled) return (settled.type === 'incomplete' && promiseState(value as object)) || settled;
    if (type === 'incomplete') return { type, value: undefined };
    return { type: type === 'throw' ? 'rejected' : 'fulfilled', value };
  }
}
