import { IndirectionsError } from '../support/errors';
import { needHeadroom } from '../support/headroom';
import { preview } from '../support/preview';
import { isFunction } from '../support/reflect';
import { restorable, type Restorable } from '../support/restorable';
import {
  carrier,
  currentPosition,
  endContext,
  openContext,
  restoreVisible,
  type AsyncFlow,
} from './context';
import { contextToSetIn } from './late-work';

let unsettledFlows = 0;
let flowsOnTheStack = 0;

export function expectFunction(value: unknown, usage: string): void {
  if (!isFunction(value)) {
    throw new IndirectionsError(`${usage} needs a function, but got ${preview(value)}.`);
  }
}

/** Runs `fn` in a context that its async flow alone sees. */
function runConfined<Result>(fn: () => Result): Result {
  if (unsettledFlows > flowsOnTheStack && !carrier.followsAwaits) {
    throw new IndirectionsError(
      'Two isolate(fn) flows overlap, and this platform has no async context to keep them apart. ' +
        'Await each one before the next starts, and nest with `using context = isolate()`.',
    );
  }
  needHeadroom();
  const position = currentPosition();
  const flow: AsyncFlow = { parent: position.flow, contexts: [] };
  const context = openContext(flow, { confined: true, isTest: false });
  unsettledFlows++;
  flowsOnTheStack++;
  try {
    return carrier.carry({ ...position, flow }, fn, (failed) => {
      unsettledFlows--;
      endContext(context, failed);
    });
  } finally {
    flowsOnTheStack--;
  }
}

/** Opens a context that everything sees, until it is disposed or restored. */
export function isolate(): Restorable;
/** Runs `fn` in a context that only its async flow sees, until its result settles. */
export function isolate<Result>(fn: () => Result): Result;
export function isolate(fn?: () => unknown): unknown {
  if (fn === undefined) {
    const context = openContext(contextToSetIn().flow, { confined: false, isTest: false });
    return restorable({}, () => endContext(context, false));
  }
  expectFunction(fn, 'isolate(fn)');
  return runConfined(fn);
}

/** Runs `fn` with every indirection off, its awaited parts included. */
export function executeOriginal<Result>(fn: () => Result): Result {
  expectFunction(fn, 'executeOriginal(fn)');
  const position = currentPosition();
  const suspension = { active: true };
  const suspensions = [...position.suspensions.filter(({ active }) => active), suspension];
  return carrier.carry({ ...position, suspensions }, fn, () => {
    suspension.active = false;
  });
}

/** Undoes every setting that the calling code can see. Open contexts stay open. */
export function restoreAll(): void {
  contextToSetIn();
  restoreVisible();
}
