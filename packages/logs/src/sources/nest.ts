// Nest's `Logger` hands each call to the app's logger, which is a `ConsoleLogger` unless overridden.
import { isFunction, isMock, isObject } from '@indirections/runtime/for-all';
import { levelOf, type LogLevel, type LogRecord } from '../record';
import { capture, uncaptured } from '../sinks';
import { errorAmong, fieldsAmong, isError, isFields, render } from '../values';
import type { Patches } from './patches';

const LEVELS: Record<string, LogLevel> = {
  verbose: 'trace',
  debug: 'debug',
  log: 'info',
  warn: 'warn',
  error: 'error',
  fatal: 'fatal',
};

interface Logger {
  context?: string;
  isLevelEnabled?(level: string): boolean;
}

interface LoggerClass extends Logger {
  prototype: Logger;
  logLevels?: string[];
  /** Absent while logging is turned off. */
  staticInstanceRef?: object;
}

export interface Nest {
  Logger: LoggerClass;
  ConsoleLogger?: { prototype: Logger };
}

const isStack = (value: unknown): boolean =>
  typeof value === 'string' && /\n\s+at .+:\d+:\d+/.test(value);

function toRecord(
  method: string,
  given: unknown[],
  ownContext: string | undefined,
  endsWithContext: boolean,
): LogRecord {
  const args = [...given];
  const hasLastText = (): boolean => args.length > 1 && typeof args.at(-1) === 'string';
  const context =
    endsWithContext && hasLastText() && !isStack(args.at(-1)) ? (args.pop() as string) : ownContext;
  const stack = method === 'error' && hasLastText() ? args.pop() : undefined;
  const said = args.filter(
    (value, index) => index === 0 || !(isFields(value) || isError(value) || value === undefined),
  );
  const [first] = said;
  const text =
    isObject(first) && (isError(first) || isFields(first)) && typeof first.message === 'string'
      ? first.message
      : first;
  // Nest has no placeholders.
  const message = [text, ...said.slice(1)].map((value) => render([value])).join(' ');
  return {
    ...levelOf(method === 'log' ? 'info' : method, LEVELS[method]!),
    message,
    template: message,
    fields: fieldsAmong(stack === undefined ? args : [...args, { stack }]),
    scopes: [],
    error: errorAmong(args),
    logger: context ?? 'nest',
    time: Date.now(),
  };
}

export function patchNest({ Logger, ConsoleLogger }: Nest, patches: Patches): void {
  if (!patches.claim(Logger)) return;
  const isEnabled = (logger: Logger, method: string): boolean => {
    if (!isFunction(logger) && logger.isLevelEnabled) return logger.isLevelEnabled(method);
    return (
      Logger.staticInstanceRef !== undefined &&
      (!Logger.logLevels || Logger.isLevelEnabled!(method))
    );
  };
  for (const owner of [Logger, Logger.prototype, ConsoleLogger?.prototype ?? {}]) {
    for (const method of Object.keys(LEVELS)) {
      patches.method(
        owner,
        method,
        (real) =>
          function (this: Logger | undefined, ...args: unknown[]): unknown {
            const logger = this ?? Logger;
            // A `Logger` adds its own context after the arguments, so none of those is one.
            const endsWithContext = owner !== Logger.prototype || !logger.context;
            const isTaken =
              isEnabled(logger, method) &&
              capture(() => toRecord(method, args, logger.context, endsWithContext), 'nest');
            if (isTaken)
              return isMock(real) ? uncaptured((): unknown => real.apply(this, args)) : undefined;
            return real.apply(this, args);
          },
      );
    }
  }
}
