// Calls are numbered among those of the runner's own mocks, by calling one of them.
import { hub } from '../hub';
import type { RunnersMock } from '../runner';

const MOST_KEPT = 1000;

let mock: RunnersMock | undefined;
let ownCount = 0;

export function nextCallOrder(): number {
  mock ??= hub.runner?.makeMock?.() as RunnersMock | undefined;
  if (!mock) return ++ownCount;
  mock();
  const state = mock.mock;
  const orders = state.invocationCallOrder as number[];
  const order = orders[orders.length - 1]!;
  if (orders.length > MOST_KEPT) {
    for (const list of Object.values(state)) if (Array.isArray(list)) list.splice(1);
  }
  return order;
}
