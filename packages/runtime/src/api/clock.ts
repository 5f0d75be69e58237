// `new Date()` and `Date.now()` are one clock. Where one is replaced everywhere, the other follows it
// for as long as it has no body of its own.
import { Rank, type Rule } from '../calls/model';
import { addRule } from '../calls/rules';
import type { AnyFunction } from '../protocol/hub';
import { aimAt } from '../targets/resolve';

let isReading = false;

/** Each half may read the other, which must not ask back. */
function readOther<Time>(read: () => Time, otherwise: () => Time): Time {
  if (isReading) return otherwise();
  isReading = true;
  try {
    return read();
  } finally {
    isReading = false;
  }
}

const FOLLOWERS: Record<string, { target: () => AnyFunction; body: AnyFunction } | undefined> = {
  'Date.now': {
    target: () => Date,
    body(this: unknown, original: AnyFunction, ...args: unknown[]): unknown {
      if (args.length > 0) return original(...args);
      // Without `new`, it gives the time as text whatever it is passed.
      const at = (time: number): unknown =>
        this === undefined || this === globalThis ? String(new Date(time)) : original(time);
      return readOther(
        () => at(Date.now()),
        (): unknown => original(),
      );
    },
  },
  Date: {
    target: () => Reflect.get(Date, 'now'),
    body: (original: AnyFunction): unknown =>
      readOther(
        () => new Date().getTime(),
        (): unknown => original(),
      ),
  },
};

export function keepClockWhole(rule: Rule): void {
  const follower = FOLLOWERS[rule.aims[0]?.site?.id ?? ''];
  if (!follower) return;
  // Below any body that a test sets.
  const aims = aimAt({
    kind: 'function',
    fn: follower.target(),
    rank: Rank.everything,
    everywhere: true,
  });
  rule.watches.push(addRule({ kind: 'wrap', body: follower.body }, aims, {}).restore);
}
