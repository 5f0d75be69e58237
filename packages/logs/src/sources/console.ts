import { isMock } from '@indirections/runtime/for-all';
import type { LogRecord } from '../record';
import { capture, uncaptured, visibleSinks } from '../sinks';
import { errorAmong, fieldsAmong, render } from '../values';
import type { Patches } from './patches';

export const CONSOLE_LEVELS = {
  trace: 'trace',
  debug: 'debug',
  log: 'info',
  info: 'info',
  dir: 'info',
  table: 'info',
  warn: 'warn',
  error: 'error',
  assert: 'error',
} as const;

/** What a call in console's manner says. */
export function readConsoleCall(
  args: unknown[],
): Pick<LogRecord, 'message' | 'template' | 'fields' | 'error'> {
  const message = render(args);
  return {
    message,
    template: typeof args[0] === 'string' ? args[0] : message,
    fields: fieldsAmong(args),
    error: errorAmong(args),
  };
}

/** The arguments that a method prints, if it prints. */
export function printedArguments(method: string, args: unknown[]): unknown[] | undefined {
  if (method === 'assert')
    return args[0] ? undefined : args.length > 1 ? args.slice(1) : ['Assertion failed'];
  return method === 'dir' || method === 'table' ? args.slice(0, 1) : args;
}

export function patchConsole(patches: Patches): void {
  if (!patches.claim(console)) return;
  for (const [method, level] of Object.entries(CONSOLE_LEVELS)) {
    patches.method(console, method, (real) => (...given: unknown[]) => {
      const args = printedArguments(method, given);
      const isTaken =
        args &&
        capture(({ groups }) => ({
          level,
          ...readConsoleCall(args),
          scopes: [...groups],
          logger: 'console',
          time: Date.now(),
        }));
      // Another tool's spy is to see the call. Some methods print through others.
      if (!isTaken || isMock(real)) uncaptured(() => void real.apply(console, given));
    });
  }
  for (const method of ['group', 'groupCollapsed', 'groupEnd']) {
    patches.method(console, method, (real) => (...args: unknown[]) => {
      const sinks = visibleSinks();
      if (sinks.length === 0 || isMock(real)) real.apply(console, args);
      for (const { groups } of sinks) {
        if (method === 'groupEnd') groups.pop();
        else groups.push(render(args));
      }
    });
  }
}
