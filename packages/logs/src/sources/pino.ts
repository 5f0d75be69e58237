// Every pino logger, child or not, writes through one method of a shared prototype.
import type { AnyFunction } from '@indirections/runtime/protocol';
import { chainOf, isFunction, isObject, ownValue } from '@indirections/runtime/reflect';
import { levelOf, LEVELS, type LogRecord } from '../record';
import { capture } from '../sinks';
import { addedTo, errorAmong, hasEntries, isError, render, without, type Fields } from '../values';
import type { Patches } from './patches';

type Logger = Record<PropertyKey, unknown> & { levels: { labels: Record<number, string> } };
type Keys = Record<string, symbol>;

/** pino's private symbols by their short names. Each loaded copy of pino has its own. */
function symbolsOf(logger: object): Keys {
  const symbols = chainOf(logger).flatMap((link) => Object.getOwnPropertySymbols(link));
  return Object.fromEntries(
    symbols.map((key) => [key.description?.replace(/^pino\./, '') ?? '', key]),
  );
}

export const isPino = (value: object): boolean =>
  chainOf(value).some((link) =>
    Object.getOwnPropertySymbols(link).some(({ description }) => description === 'pino.asJson'),
  );

const holderOf = (logger: object, key: symbol): object =>
  chainOf(logger).findLast((link) => Object.hasOwn(link, key))!;

/** The arguments of the level method that is running. `write` gets the message already rendered. */
let currentArguments: unknown[] | undefined;
const watchers = new WeakSet<object>();
const watchersByMethod = new WeakMap<object, AnyFunction>();

/** For a call that read its level method just before the logger was met. */
export const watcherOf = (method: AnyFunction): AnyFunction | undefined =>
  watchersByMethod.get(method);

function watchLevelMethods(logger: Logger): void {
  for (const link of chainOf(logger)) {
    for (const name of Object.values(logger.levels.labels)) {
      const real = ownValue(link, name);
      if (!isFunction(real) || watchers.has(real) || real.name === 'noop') continue;
      const watcher = function (this: unknown, ...args: unknown[]): unknown {
        const outer = currentArguments;
        currentArguments = args;
        try {
          return real.apply(this, args);
        } finally {
          currentArguments = outer;
        }
      };
      watchers.add(watcher);
      watchersByMethod.set(real, watcher);
      Reflect.set(link, name, watcher);
    }
  }
}

/** Level methods belong to each logger, so the loggers to come are met as they make theirs. */
export function watchNewLoggers(sample: object): void {
  const { setLevel } = symbolsOf(sample);
  const prototype = holderOf(sample, setLevel!);
  if (watchers.has(prototype)) return;
  watchers.add(prototype);
  const real = Reflect.get(prototype, setLevel!) as AnyFunction;
  Reflect.set(prototype, setLevel!, function (this: Logger, level: unknown) {
    real.call(this, level);
    watchLevelMethods(this);
  });
}

const parseBindings = (text: string): Fields => JSON.parse(`{${text.slice(1)}}`) as Fields;

/** Each logger keeps its ancestors' bindings and its own, already redacted, in one JSON text. */
function bindingsOf(logger: Logger, key: symbol): Fields[] {
  const texts = chainOf(logger).flatMap(
    (link) => (ownValue(link, key) as string | undefined) ?? [],
  );
  return texts.reverse().map((text, index) => {
    const outer = texts[index - 1] ?? '';
    return text.startsWith(outer)
      ? parseBindings(text.slice(outer.length))
      : addedTo(parseBindings(outer), parseBindings(text));
  });
}

/** Has pino make its line, so that serialisers, mixins and `redact` all apply. */
function writtenFields(logger: Logger, keys: Keys, write: AnyFunction, args: unknown[]): Fields {
  let line = '{}';
  const stand = Object.assign(Object.create(logger) as object, {
    [keys.stream!]: { write: (text: string) => (line = text) },
    [keys.time!]: () => '',
    [keys.chindings!]: '',
    [keys.lsCache!]: { [args[2] as number]: '{"":0' },
  });
  write.apply(stand, args);
  return without(JSON.parse(line) as Fields, ['']);
}

function toRecord(logger: Logger, write: AnyFunction, args: unknown[]): LogRecord {
  const keys = symbolsOf(logger);
  const [messageKey, errorKey, nestedKey] = ['messageKey', 'errorKey', 'nestedKey'].map(
    (name) => logger[keys[name]!] as string,
  );
  const [object, , value] = args as [unknown, unknown, number];
  const given = currentArguments?.slice(0, 2).find((argument) => typeof argument === 'string');
  const written = writtenFields(logger, keys, write, args);
  const message = messageKey! in written ? render([written[messageKey!]]) : '';
  const error = errorAmong([object, isObject(object) ? (object as Fields)[errorKey!] : undefined]);
  const fields = nestedKey ? ((written[nestedKey] ?? {}) as Fields) : written;
  const [base = {}, ...children] = bindingsOf(logger, keys.chindings!);
  const { name } = Object.assign({}, base, ...children) as Fields;
  const nearest = LEVELS[Math.min(Math.max(Math.floor(value / 10) - 1, 0), LEVELS.length - 1)]!;
  // Where `redact` hides the message, the template would give it away.
  const isRedacted = typeof args[1] === 'string' && args[1] !== message;
  return {
    ...levelOf(logger.levels.labels[value]!, nearest),
    message,
    template: given === undefined || isRedacted ? message : given,
    fields: without(fields, [messageKey, isError(error) && errorKey]),
    scopes: [without(base, ['pid', 'hostname', 'name']), ...children].filter(hasEntries),
    error,
    logger: typeof name === 'string' ? name : 'pino',
    time: Date.now(),
  };
}

/** Captures `logger`, and every other logger from the same copy of pino. */
export function patchPino(logger: object, patches: Patches): void {
  if (!patches.claim(logger)) return;
  watchNewLoggers(logger);
  watchLevelMethods(logger as Logger);
  const { write } = symbolsOf(logger);
  const prototype = holderOf(logger, write!);
  if (!patches.claim(prototype)) return;
  patches.method(
    prototype,
    write!,
    (real) =>
      function (this: Logger, ...args: unknown[]): void {
        watchLevelMethods(this);
        let record: LogRecord | undefined;
        if (!capture(() => (record ??= toRecord(this, real, args)))) real.apply(this, args);
      },
  );
}
