import type { CallCounter } from '@indirections/runtime/for-hosts';
import { asMocker } from './private';
import { currentMocker } from './project-facts';

/** Jest's own count, which is far cheaper than calling a mock. It is at hand under our `runtime`. */
export function callCounter(): CallCounter | undefined {
  const mocker = asMocker(currentMocker());
  if (!mocker) return undefined;
  let [state, first] = [mocker._mockState, 0];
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
