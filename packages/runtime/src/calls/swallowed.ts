// A NotImplementedError that the code under test has caught may explain a failure. One that the test has seen does not.
import { isInspector, outsideCallers } from './callers';
import { undisturbed } from '../support/bookkeeping';
import type { NotImplementedError } from '../support/errors';
import { currentContext } from '../contexts/context';

/** Whether the running code is the test's, or a matcher that works for it. */
function isTestReading(): boolean {
  const callers = outsideCallers();
  const nearest = callers.find(({ kind }) => kind === 'test' || kind === 'project');
  return nearest ? nearest.kind === 'test' : callers.some(isInspector);
}

/** A matcher, or a `catch` in the test, reads the error's message, its name or its id. */
function whenSeenByTest(error: NotImplementedError, seen: () => void): void {
  const keys = ['message', 'name', 'id'] as const;
  const plain = keys.map((key) => [key, Object.getOwnPropertyDescriptor(error, key)!] as const);
  const makePlain = (): void => {
    for (const [key, descriptor] of plain) Reflect.defineProperty(error, key, descriptor);
  };
  for (const [key, descriptor] of plain) {
    Object.defineProperty(error, key, {
      get(): unknown {
        if (undisturbed(isTestReading)) undisturbed(() => (makePlain(), seen()));
        return descriptor.value;
      },
      set: (value: unknown) => void (descriptor.value = value),
    });
  }
}

/** For each context's list of doubts: by id, the errors that the test has not seen. */
const unseen = new WeakMap<object, Map<string, Map<object, string>>>();

/** `isFromGuard` says that the nearest frame is that of the stopped function itself. */
export function doubtSwallowed(
  error: NotImplementedError,
  isFromGuard = false,
): NotImplementedError {
  const { doubts } = currentContext();
  const { id, message } = error;
  // Where the test has made the call itself, there is no code between to swallow the error.
  if (outsideCallers()[Number(isFromGuard)]?.kind === 'test') return error;
  const byId = unseen.get(doubts) ?? unseen.set(doubts, new Map()).get(doubts)!;
  if (!doubts.some((doubt) => doubt.kind === 'swallowed' && doubt.id === id)) {
    const messages = byId.set(id, new Map()).get(id)!;
    const text = (failure: string): string | undefined => {
      const [first] = messages.values();
      return first === undefined || failure.includes(first)
        ? undefined
        : `A NotImplementedError was swallowed: ${first}`;
    };
    doubts.push({ kind: 'swallowed', id, text });
  }
  const [messages, token] = [byId.get(id), {}];
  messages?.set(token, message);
  whenSeenByTest(error, () => messages?.delete(token));
  return error;
}
