// Calls are numbered among those of the runner's own mocks, by calling one of them. That mock also
// shows when the runner has cleared them all.
import { hub } from '../support/meeting';
import type { CallCounter, RunnersMock } from '../protocol/runner';

const MOST_KEPT = 1000;

function counterOf(mock: RunnersMock): CallCounter {
  return {
    next() {
      mock();
      const state = mock.mock;
      const orders = state.invocationCallOrder as number[];
      const order = orders[orders.length - 1]!;
      if (orders.length > MOST_KEPT) {
        for (const list of Object.values(state)) if (Array.isArray(list)) list.splice(1);
      }
      return order;
    },
    firstSinceClearing: () => (mock.mock.invocationCallOrder![0] as number | undefined) ?? Infinity,
  };
}

function newCounter(): CallCounter {
  const mock = hub.runner?.makeMock?.() as RunnersMock | undefined;
  let count = 0;
  return mock ? counterOf(mock) : { next: () => ++count, firstSinceClearing: () => 0 };
}

let counter: CallCounter | undefined;

export const callCounter = (): CallCounter =>
  (counter ??= hub.runner?.callCounter?.() ?? newCounter());
