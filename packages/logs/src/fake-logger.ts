/* eslint-disable @typescript-eslint/no-explicit-any -- each library has its own return types */

import { createJournal, type Logs } from './journal';
import { hasPlaceholder } from './placeholders';
import { printOnFailure } from './print';
import { isLevel, levelOf, type LogLevel, type LogRecord, type Scope } from './record';
import { CONSOLE_LEVELS, printedArguments, readConsoleCall } from './sources/console';
import { NPM_LEVELS } from './sources/winston';
import { errorAmong, isError, isFields, render, snapshot, without, type Fields } from './values';

const METHODS = { ...CONSOLE_LEVELS, ...NPM_LEVELS, fatal: 'fatal' } as const;

type Method = (...args: any[]) => any;

/** The logging methods of console, pino and winston. */
export interface Logger extends Record<
  keyof typeof METHODS | 'silent' | 'group' | 'groupCollapsed' | 'groupEnd' | 'flush',
  Method
> {
  level: string;
  readonly msgPrefix: undefined;
  isLevelEnabled(level: string): boolean;
  child(bindings: object, options?: object): this;
  child(...args: any[]): any;
}

type Entry = Pick<
  LogRecord,
  'level' | 'customLevel' | 'message' | 'template' | 'fields' | 'error' | 'scopes'
>;

/** Takes pino's `(fields, message)`, winston's `(message, fields)` and console's `(…values)`. */
function readCall(args: unknown[]): ReturnType<typeof readConsoleCall> {
  const [first, ...rest] = args;
  const isPinoStyle =
    (isFields(first) || isError(first)) && (rest.length === 0 || typeof rest[0] === 'string');
  const isWinstonStyle =
    typeof first === 'string' &&
    !hasPlaceholder(first) &&
    rest.length === 1 &&
    (isFields(rest[0]) || isError(rest[0]));
  if (!isPinoStyle && !isWinstonStyle) return readConsoleCall(args);
  const details = (isPinoStyle ? first : rest[0]) as Fields;
  const error = errorAmong([details]);
  const ownText = details.msg ?? details.message ?? (error as Error | undefined)?.message ?? '';
  const text = isWinstonStyle ? [first] : rest.length > 0 ? rest : [ownText];
  const usedKeys = [
    error !== undefined && error === details.err && 'err',
    ...(text[0] === ownText ? ['msg', 'message'] : []),
  ];
  return {
    message: render(text),
    template: render(text.slice(0, 1)),
    fields: isError(details) ? {} : snapshot(without(details, usedKeys)),
    error,
  };
}

function createLogger(
  write: ((entry: Entry) => void) | undefined,
  bound: Scope[],
  extend: (logger: Logger) => void,
): Logger {
  const groups: string[] = [];
  const log = (name: string, given: unknown[]): Logger => {
    const args = write && printedArguments(name, given);
    if (!args) return logger;
    const nearest: LogLevel = METHODS[name as keyof typeof METHODS];
    const level = name in CONSOLE_LEVELS ? { level: nearest } : levelOf(name, nearest);
    write({ ...level, ...readCall(args), scopes: [...bound, ...groups] });
    return logger;
  };
  const isLevelName = (name: unknown): name is string =>
    isLevel(name) || (typeof name === 'string' && Object.hasOwn(NPM_LEVELS, name));
  const group = (...label: unknown[]): void => void (write && groups.push(render(label)));
  const logger = {
    ...Object.fromEntries(
      Object.keys(METHODS).map((name) => [name, (...args: unknown[]) => log(name, args)]),
    ),
    // winston's `log(level, message)` and `log({ level, message })`, or else console's.
    log(...args: unknown[]) {
      const [first, ...rest] = args;
      if (isLevelName(first) && rest.length > 0) return log(first, rest);
      if (isFields(first) && isLevelName(first.level))
        return log(first.level, [without(first, ['level'])]);
      return log('info', args);
    },
    level: write ? 'trace' : 'silent',
    isLevelEnabled: () => write !== undefined,
    child: (bindings: Fields) => createLogger(write, [...bound, snapshot(bindings)], extend),
    group,
    groupCollapsed: group,
    groupEnd: () => void groups.pop(),
    silent() {},
    flush: (done?: () => void) => done?.(),
  } as unknown as Logger;
  extend(logger);
  return logger;
}

/** A logger to inject, which keeps its own records and those of its children. */
export function fakeLogger(name = 'fake'): Logger & Logs {
  const { logs, add } = createJournal();
  printOnFailure(logs.records);
  const write = (entry: Entry): void => add({ ...entry, logger: name, time: Date.now() });
  const extend = (logger: Logger): Logger =>
    Object.defineProperties(logger, Object.getOwnPropertyDescriptors(logs));
  return createLogger(write, [], extend) as Logger & Logs;
}

/** A logger to inject, which drops everything. */
export const nullLogger: Logger = createLogger(undefined, [], () => {});
