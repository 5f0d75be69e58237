import type { CallCounter } from '@indirections/runtime/for-runners';
import { currentMocker } from './project-facts';

interface Mocker {
  _invocationCallCounter: number;
  /** `clearAllMocks` puts a new one in its place. */
  _mockState: unknown;
}

/** Jest's own count, which is far cheaper than calling a mock. It is at hand under our `runtime`. */
export function callCounter(): CallCounter | undefined {
  const mocker = currentMocker() as Mocker | undefined;
  if (!mocker?._invocationCallCounter || !mocker._mockState) return undefined;
  let [state, first] = [mocker._mockState as unknown, 0];
  function firstSinceClearing(): number {
    if (state !== mocker!._mockState)
      [state, first] = [mocker!._mockState, mocker!._invocationCallCounter];
    return first;
  }
  return {
    firstSinceClearing,
    next: () => (firstSinceClearing(), mocker._invocationCallCounter++),
  };
}
