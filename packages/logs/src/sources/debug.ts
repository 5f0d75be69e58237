// Each function that `debug` makes asks its factory whether it is enabled, and how to format a line.
import type { LogRecord } from '../record';
import { capture } from '../sinks';
import { errorAmong, fieldsAmong, isError, render } from '../values';
import { answerOnce, type Patches } from './patches';

export interface Debug {
  /** The functions keep their answer for as long as this stays the same value. */
  namespaces: unknown;
  enabled: (namespace: string) => boolean;
}

function toRecord(namespace: string, first: unknown, args: unknown[]): LogRecord {
  const message = isError(first) ? render([first, ...args.slice(1)]) : render(args);
  return {
    level: 'debug',
    message,
    template: typeof first === 'string' ? first : message,
    fields: fieldsAmong([first, ...args]),
    scopes: [],
    error: errorAmong([first, ...args]),
    logger: namespace,
    time: Date.now(),
  };
}

export function patchDebug(debug: Debug, patches: Patches): void {
  if (!patches.claim(debug)) return;
  const { enabled, namespaces } = debug;
  patches.method(debug, 'enabled', () => () => true);
  const renewed = (debug.namespaces = Object(namespaces ?? '') as unknown);
  patches.add(() => {
    debug.namespaces = debug.namespaces === renewed ? namespaces : Object(debug.namespaces ?? '');
  });
  let first: unknown;
  patches.method(
    debug,
    'coerce',
    (real) =>
      (value: unknown): unknown =>
        real((first = value)),
  );
  patches.method(
    debug,
    'formatArgs',
    (real) =>
      function (this: { namespace: string }, args: unknown[]): void {
        const { namespace } = this;
        const isTaken = capture(() => toRecord(namespace, first, args), 'debug');
        // It reads its `log` right after this.
        if (isTaken || !enabled(namespace)) answerOnce(this, 'log', () => {});
        else real.call(this, args);
      },
  );
}
