// Gives a recorded outcome again, with fresh values.
import type { Intercepted } from '@indirections/runtime/internals';
import { applyChanges } from '../values/changes';
import { revive } from '../values/revive';
import { pathText, type Stored } from '../values/stored';
import { playConstruction } from './construction';
import type { Outcome, RecordedCall } from './model';

type Revive = (stored: Stored) => unknown;

function playOutcome(outcome: Outcome, receiver: unknown, revive: Revive): unknown {
  const again = (inner: Outcome): unknown => playOutcome(inner, receiver, revive);
  if ('returns' in outcome) return revive(outcome.returns);
  if ('returnsReceiver' in outcome) return receiver;
  if ('throws' in outcome) throw revive(outcome.throws);
  if ('promise' in outcome) {
    const { promise } = outcome;
    return new Promise((resolve) => promise && resolve(again(promise)));
  }
  const { yields, ends } = outcome;
  function* items(): Generator<unknown, unknown> {
    for (const item of yields) yield revive(item);
    return again(ends);
  }
  /* eslint-disable-next-line @typescript-eslint/require-await -- it has to be of that kind */
  async function* itemsLater(): AsyncGenerator<unknown, unknown> {
    return yield* items();
  }
  return outcome.async ? itemsLater() : items();
}

/** `fail` is told what the recording lacks. */
export function play(
  recorded: RecordedCall,
  { args, receiver, newTarget }: Intercepted,
  fail: (cause: string) => never,
): unknown {
  const reviveOrFail: Revive = (stored) => {
    try {
      return revive(stored);
    } catch (error) {
      return fail((error as Error).message);
    }
  };
  applyChanges(recorded.changes ?? [], args, reviveOrFail);
  if (!('constructs' in recorded)) return playOutcome(recorded, receiver, reviveOrFail);
  const onRead = (key: string): never =>
    fail(`${pathText(['instance', key])} is read, and could not be stored`);
  return playConstruction(
    recorded,
    newTarget ?? fail('a call was recorded with `new`'),
    reviveOrFail,
    onRead,
  );
}
