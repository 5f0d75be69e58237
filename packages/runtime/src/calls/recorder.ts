import { restorable, type Restorable } from '../contexts/restorable';
import { promiseState } from '../externals/locate';
import { hub } from '../hub';
import type { RunnersMock } from '../runner';
import { IndirectionsError } from '../support/errors';
import { nextCallOrder } from './call-order';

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

/** How a call went that did more than return a plain value, in the terms of the runners' matchers. */
export interface Outcome {
  threw: boolean;
  type: 'incomplete' | 'fulfilled' | 'rejected';
  value: unknown;
}

/** Kept beside the calls, so that those compare equal to plain `{ args, … }` objects. */
export const outcomes = new WeakMap<Call, Outcome>();

const resultOf = (call: Call): { type: string; value: unknown } =>
  outcomes.get(call)?.threw
    ? { type: 'throw', value: call.error }
    : { type: 'return', value: call.result };

function settledResultOf(call: Call): Omit<Outcome, 'threw'> {
  const { type, value } = outcomes.get(call) ?? { type: 'fulfilled', value: call.result };
  // A spy does not listen to a promise that it hands on.
  return (type === 'incomplete' && promiseState(call.result as object)) || { type, value };
}

export class Recorder {
  readonly calls: Call[] = [];
  private readonly orders: number[] = [];
  twin: RunnersMock['mock'] | undefined;

  constructor(private readonly withIds: boolean) {}

  add(id: string, args: unknown[], receiver: unknown): Call {
    const call: Call = { args, receiver, result: undefined, error: undefined };
    if (this.withIds) (call as DefaultCall).id = id;
    this.calls.push(call);
    this.orders.push(nextCallOrder());
    this.twin?.calls!.push(args);
    this.twin?.results!.push({
      get type() {
        return resultOf(call).type;
      },
      get value() {
        return resultOf(call).value;
      },
    });
    return call;
  }

  asMock(): object {
    const { calls, orders } = this;
    const receivers = calls.map((call) => call.receiver);
    return {
      calls: calls.map((call) => call.args),
      lastCall: calls.at(-1)?.args,
      contexts: receivers,
      instances: receivers,
      // The test may have emptied `calls` on the way.
      invocationCallOrder: orders.slice(orders.length - calls.length),
      results: calls.map(resultOf),
      get settledResults() {
        return calls.map(settledResultOf);
      },
    };
  }
}

export function toIndirection(recorder: Recorder, name: string, restore: () => void): Indirection {
  // Vitest takes only a function for a mock.
  const refuse = (): never => {
    throw new IndirectionsError('An Indirection only records calls. Call its target instead.');
  };
  const { makeMock, takesOwnMocksOnly } = hub.runner ?? {};
  const mock = takesOwnMocksOnly ? (makeMock!(refuse) as RunnersMock) : undefined;
  recorder.twin = mock?.mock;
  const indirection = mock ?? refuse;
  Object.defineProperties(indirection, {
    _isMockFunction: { value: true },
    getMockName: { value: () => name },
    mock: { get: () => recorder.asMock() },
  });
  return restorable(Object.assign(indirection, { calls: recorder.calls }), restore);
}
