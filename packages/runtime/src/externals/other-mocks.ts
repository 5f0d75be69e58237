// What can be known of a mock that Jest, Vitest, Sinon or node:test has put in a property.
import type { AnyFunction } from '../protocol/hub';
import { capturedValues, privateValues } from '../support/inspector';
import { isProxy } from '../support/platform';
import { attempt, isFunction, isMock, isObject, ownValue, sourceOf } from '../support/reflect';

/** A mock of node:test is a Proxy of the real function, and has no mark but what its `mock` returns. */
function stateOfNodeMock(fn: AnyFunction): object | undefined {
  const state = isProxy(fn) ? attempt((): unknown => Reflect.get(fn, 'mock')) : undefined;
  return isObject(state) && !isProxy(state) && 'callCount' in state ? state : undefined;
}

/** Unlike `isMock`, this reads a member of a Proxy. So ask it only of a function that a test has named. */
export const isAnyToolsMock = (fn: AnyFunction): boolean =>
  isMock(fn) || stateOfNodeMock(fn) !== undefined;

const capturedFunctions = (fn: AnyFunction): AnyFunction[] =>
  (capturedValues(fn, 2) ?? []).filter(isFunction);

/** Before Vitest 4, a spy has its state under this key. */
const TINYSPY = Symbol.for('tinyspy:spy');

/** Among them is the real function. Vitest's spy has that in its closure, and Jest's in the closure of what restores it. */
export function functionsKeptBy(mock: AnyFunction): AnyFunction[] {
  const nodeState = stateOfNodeMock(mock);
  if (nodeState) return (privateValues(nodeState) ?? []).filter(isFunction);
  const tinyspy = ownValue(mock, TINYSPY) as { getOriginal?(): unknown } | undefined;
  const told = attempt(() => tinyspy?.getOriginal?.()) ?? ownValue(mock, 'wrappedMethod');
  if (isFunction(told)) return [told];
  const restore = ownValue(mock, 'mockRestore');
  const restorers = isFunction(restore) ? capturedFunctions(restore) : [];
  return [...new Set([mock, ...restorers].flatMap(capturedFunctions))];
}

interface SinonMock {
  /** Only a stub has it. */
  returns?: unknown;
  defaultBehavior?: { callsThrough?: boolean } | null;
}

/** Whether a call of `mock` leads to `real`, because the test has given it no implementation of its own. */
export function callsThrough(mock: AnyFunction, real: AnyFunction): boolean {
  const nodeState = stateOfNodeMock(mock);
  if (nodeState) return privateValues(nodeState)?.includes(real) === true;
  if ('isSinonProxy' in mock) {
    const { returns, defaultBehavior } = mock as SinonMock;
    return returns === undefined || defaultBehavior?.callsThrough === true;
  }
  const body = attempt(() =>
    (mock as { getMockImplementation?(): unknown }).getMockImplementation?.(),
  );
  // Jest's spy shows an implementation that only passes the call on.
  if (isFunction(body)) return sourceOf(body).includes('original.apply(this, arguments)');
  // Vitest's spy shows none, and nor does a bare `vi.fn()`. Only the spy holds the real function.
  return capturedValues(mock, 2)?.includes(real) ?? true;
}
