import { restorable, type Restorable } from '../contexts/restorable';
import { IndirectionsError } from '../support/errors';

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

/** A live setting. Jest's and Vitest's call matchers accept it as they accept a mock function. */
export type Indirection<Recorded = Call> = Restorable & { readonly calls: Recorded[] };

/** How a call went, in the terms of the runners' matchers. */
export interface Progress {
  order: number;
  state: 'incomplete' | 'return' | 'throw';
  settled: 'incomplete' | 'fulfilled' | 'rejected';
  settledValue: unknown;
}

export class Recorder {
  readonly calls: Call[] = [];
  /** Kept beside the calls, so that those compare equal to plain `{ args, … }` objects. */
  private readonly progress = new WeakMap<Call, Progress>();

  constructor(private readonly withIds: boolean) {}

  add(id: string, args: unknown[], receiver: unknown, progress: Progress): Call {
    const call: Call = { args, receiver, result: undefined, error: undefined };
    if (this.withIds) (call as DefaultCall).id = id;
    this.calls.push(call);
    this.progress.set(call, progress);
    return call;
  }

  asMock(): object {
    const { calls } = this;
    const each = <T>(read: (progress: Progress, call: Call) => T): T[] =>
      calls.map((call) => read(this.progress.get(call)!, call));
    const receivers = calls.map((call) => call.receiver);
    return {
      calls: calls.map((call) => call.args),
      lastCall: calls.at(-1)?.args,
      contexts: receivers,
      instances: receivers,
      invocationCallOrder: each(({ order }) => order),
      results: each(({ state }, call) => ({
        type: state,
        value: state === 'throw' ? call.error : call.result,
      })),
      settledResults: each(({ settled, settledValue }) => ({ type: settled, value: settledValue })),
    };
  }
}

export function toIndirection(recorder: Recorder, name: string, restore: () => void): Indirection {
  // Vitest takes only a function for a mock.
  const indirection = (): never => {
    throw new IndirectionsError('An Indirection only records calls. Call its target instead.');
  };
  Object.defineProperties(indirection, {
    _isMockFunction: { value: true },
    getMockName: { value: () => name },
    mock: { get: () => recorder.asMock() },
  });
  return restorable(Object.assign(indirection, { calls: recorder.calls }), restore);
}
