// The tests that are open in this process. The runtime is loaded for the first of them.
import { IndirectionsError } from '@indirections/runtime/for-all';
import { hasRuntime, runtimeInternals } from '@indirections/runtime/for-hosts';
import { loadLater } from '@indirections/runtime/for-node';
import { Agent } from '../agent';

/** By token. */
export const agents = new Map<string, Agent>();

const captureLogs = (options?: object): unknown =>
  loadLater<typeof import('@indirections/logs')>('./logs.cjs').captureLogs({
    print: 'never',
    ...options,
  });

function replaceValue(): never {
  throw new IndirectionsError(
    'Every request sees a replaced value, those of other tests too. Replace a function that reads it, or run with one worker.',
  );
}

export function openTest(token: string, isAlone: boolean): Agent {
  const api = {
    ...loadLater<object>('./index.cjs'),
    captureLogs,
    ...(!isAlone && { replaceValue }),
  };
  const agent = new Agent(api, runtimeInternals()!, true);
  agents.set(token, agent);
  return agent;
}

export function endTest(token: string): void {
  const agent = agents.get(token);
  agents.delete(token);
  agent?.end();
  // Following flows slows every promise.
  if (agent && agents.size === 0) runtimeInternals()!.stopFollowing();
}

export const runOutsideTests = <Result>(part: () => Result): Result =>
  hasRuntime() ? runtimeInternals()!.runOutside(part) : part();
