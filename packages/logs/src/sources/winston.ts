// Every winston logger, and every child through its parent, writes through `Logger.prototype`.
import { isFunction, isObject, ownValue, prototypeChainOf } from '@indirections/runtime/for-all';
import { fillWhereFitting } from '../placeholders';
import { withoutColours } from '../platform';
import { isLevel, levelOf, LEVELS, type LogLevel, type LogRecord } from '../record';
import { capture, visibleSinks } from '../sinks';
import {
  addedTo,
  asWritten,
  errorAmong,
  hasEntries,
  isError,
  render,
  snapshot,
  without,
  type Fields,
} from '../values';
import type { Patches } from './patches';

const LEVEL = Symbol.for('level');
const SPLAT = Symbol.for('splat');

type Info = Fields & { [LEVEL]?: string; [SPLAT]?: unknown[] };

interface Logger {
  silent?: boolean;
  levels: Record<string, number>;
  defaultMeta: Fields | null;
  format: { options?: unknown; transform(info: Info, options: unknown): Info | false };
  isLevelEnabled(level: string): boolean;
  write(info: Info): unknown;
  /** Hands a formatted record to the transports. */
  push(info: Info): unknown;
}

/** winston's default levels that are not among the six. */
export const NPM_LEVELS = { http: 'debug', verbose: 'debug', silly: 'trace' } as const;

const KNOWN_LEVELS: Partial<Record<string, LogLevel>> = {
  emerg: 'fatal',
  alert: 'fatal',
  crit: 'fatal',
  warning: 'warn',
  notice: 'info',
  ...NPM_LEVELS,
};

const knownLevel = (name: string): LogLevel | undefined =>
  isLevel(name) ? name : KNOWN_LEVELS[name];

/** A custom level counts as the next less severe one that is known, or else goes by its rank. */
function nearestLevel(name: string, levels: Logger['levels']): LogLevel {
  const names = Object.keys(levels).sort((a, b) => levels[a]! - levels[b]!);
  const rank = names.indexOf(name);
  const known = names.slice(rank).map(knownLevel).find(Boolean);
  return (
    known ??
    (names.some(knownLevel) ? 'trace' : LEVELS[Math.max(LEVELS.indexOf('error') - rank, 0)]!)
  );
}

/** The logger that was called and what it was given: a child hands its parent only a merged copy. */
interface Call {
  logger: Logger;
  args: unknown[];
}

let call: Call | undefined;

const levelName = (info: Info): string => info[LEVEL] ?? String(info.level);

/** A child keeps its bindings in a closure. Writing this object through it brings them out. */
const PROBE = Symbol('probe');
type Probe = Info & { [PROBE]?: (merged: Info) => void };

function scopesOf(logger: Logger, root: Logger): Fields[] {
  const chain = prototypeChainOf(logger);
  const children = chain.slice(0, chain.indexOf(root));
  const merged = (children.reverse() as Logger[]).map((child) => {
    let seen: Fields = {};
    child.write({ [PROBE]: (info: Info) => (seen = without(info, [])) });
    return seen;
  });
  return merged
    .map((bindings, index) => addedTo(merged[index - 1] ?? {}, bindings))
    .filter(hasEntries);
}

/** `info` is a copy of what the format was given, which it may have changed. */
function toRecord(root: Logger, { logger, args }: Call, info: Info, formatted: Info): LogRecord {
  const name = levelName(info);
  const splat = info[SPLAT] ?? [];
  const given =
    args.find((argument, index) => index > 0 && typeof argument === 'string') ?? info.message;
  const { message } = formatted;
  const isUnrendered = message === given && typeof message === 'string';
  const text = isError(message)
    ? message.message
    : isUnrendered
      ? fillWhereFitting(message, splat)
      : render([message]);
  const scopes = asWritten(scopesOf(logger, root), info, formatted);
  const ownFields = snapshot(addedTo(Object.assign({}, ...scopes) as Fields, formatted));
  const error = errorAmong([...args, info, info.message, ...splat]);
  const {
    label,
    name: bindingName,
    service,
  } = {
    ...logger.defaultMeta,
    ...(Object.assign({}, ...scopes) as Fields),
    label: formatted.label,
  } as Fields;
  return {
    ...levelOf(name, nearestLevel(name, root.levels)),
    message: withoutColours(text),
    template: typeof given === 'string' ? given : text,
    fields: without(ownFields, [
      'level',
      'message',
      'timestamp',
      'splat',
      ...(error ? ['stack', 'cause'] : []),
    ]),
    scopes,
    error,
    logger: [label, bindingName, service].find((value) => typeof value === 'string') ?? 'winston',
    time: Date.now(),
  };
}

/** True where nothing more is to be done with `info`. */
function intercept(logger: Logger, info: Probe): boolean {
  if (info?.[PROBE]) return (info[PROBE](info), true);
  const name = isObject(info) ? levelName(info) : '';
  if (visibleSinks().length === 0 || logger.silent || !(name in logger.levels)) return false;
  if (!logger.isLevelEnabled(name)) return false;
  const made =
    call && prototypeChainOf(call.logger).includes(logger) ? call : { logger, args: [info] };
  call = undefined;
  info[LEVEL] = name;
  const given = { ...info, message: info.message, [SPLAT]: info[SPLAT]?.slice() };
  // The format runs once, on the very object that it would get without a capture.
  const formatted = logger.format.transform(info, logger.format.options);
  if (formatted && !capture(() => toRecord(logger, made, given, formatted))) logger.push(formatted);
  return true;
}

/** The prototype that holds winston's `log`, where `value` is one of its loggers. */
export const winstonPrototypeOf = (value: object): object | undefined =>
  prototypeChainOf(value).find(
    (link) => isFunction(ownValue(link, '_addDefaultMeta')) && isFunction(ownValue(link, 'child')),
  );

export function patchWinston(prototype: object, patches: Patches): void {
  if (!patches.claim(prototype)) return;
  for (const key of ['log', '_addDefaultMeta']) {
    patches.method(
      prototype,
      key,
      (real) =>
        function (this: Logger, ...args: unknown[]): unknown {
          call = { logger: this, args };
          return real.apply(this, args);
        },
    );
  }
  patches.method(
    prototype,
    'write',
    (real) =>
      function (this: Logger, info: Probe, ...rest: unknown[]): unknown {
        const isHandled = intercept(this, info);
        if (!info?.[PROBE]) call = undefined;
        return isHandled || real.call(this, info, ...rest);
      },
  );
}
