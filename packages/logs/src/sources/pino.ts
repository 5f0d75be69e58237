// Every pino logger, child or not, writes through one method of a shared prototype.
import {
  attempt,
  isFunction,
  isObject,
  ownValue,
  prototypeChainOf,
  type AnyFunction,
} from '@indirections/runtime/for-all';
import { internals } from '@indirections/runtime/for-extensions';
import { levelOf, LEVELS, type LogRecord } from '../record';
import { capture, visibleSinks } from '../sinks';
import {
  addedTo,
  asWritten,
  errorAmong,
  hasEntries,
  isError,
  render,
  without,
  type Fields,
} from '../values';
import { answerOnce, type Patches } from './patches';

type Logger = Record<PropertyKey, unknown> & { levels: { labels: Record<number, string> } };
type Keys = Record<string, symbol>;

/** pino's private symbols by their short names. Each loaded copy of pino has its own. */
function symbolsOf(logger: object): Keys {
  const symbols = prototypeChainOf(logger).flatMap((link) => Object.getOwnPropertySymbols(link));
  return Object.fromEntries(
    symbols.map((key) => [key.description?.replace(/^pino\./, '') ?? '', key]),
  );
}

export const isPino = (value: object): boolean =>
  prototypeChainOf(value).some((link) =>
    Object.getOwnPropertySymbols(link).some(({ description }) => description === 'pino.asJson'),
  );

const holderOf = (logger: object, key: symbol): object =>
  prototypeChainOf(logger).findLast((link) => Object.hasOwn(link, key))!;

/** The arguments of the level method that is running. `write` gets the message already rendered. */
let currentArguments: unknown[] | undefined;
const watchers = new WeakSet<object>();
const watchersByMethod = new WeakMap<object, AnyFunction>();

/** For a call that read its level method just before the logger was met. */
export const watcherOf = (method: AnyFunction): AnyFunction | undefined =>
  watchersByMethod.get(method);

function watchLevelMethods(logger: Logger): void {
  for (const link of prototypeChainOf(logger)) {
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
      internals.noteWrapper(watcher, real);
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
  const texts = prototypeChainOf(logger).flatMap(
    (link) => (ownValue(link, key) as string | undefined) ?? [],
  );
  return texts.reverse().map((text, index) => {
    const outer = texts[index - 1] ?? '';
    return text.startsWith(outer)
      ? parseBindings(text.slice(outer.length))
      : addedTo(parseBindings(outer), parseBindings(text));
  });
}

/** One record, as pino made it and as it would reach the stream, after a `streamWrite` hook. */
interface Line {
  /** Those of `asJson`: the object, the message, the level and the time. */
  args: unknown[];
  made: string;
  sent: string;
}

/** What the call added to the line, and the bindings. Serialisers, mixins and `redact` have all run. */
function readLine(
  logger: Logger,
  keys: Keys,
  { args, made, sent }: Line,
): { own: Fields; bindings: Fields[] } {
  const [, , level, time] = args as [unknown, unknown, number, string];
  const head =
    (logger[keys.lsCache!] as string[])[level]! + time + (logger[keys.chindings!] as string);
  const given = JSON.parse(`{${made.slice(head.length).replace(/^,/, '')}`) as Fields;
  const bindings = bindingsOf(logger, keys.chindings!);
  const json = sent.slice(sent.indexOf('{'), sent.lastIndexOf('}') + 1);
  const written = sent === made ? undefined : attempt(() => JSON.parse(json) as Fields);
  if (!written) return { own: given, bindings };
  const all = Object.assign({}, ...bindings, given) as Fields;
  const shown = (fields: Fields): Fields => asWritten([fields], all, written)[0] ?? {};
  return { own: shown(given), bindings: bindings.map(shown) };
}

function toRecord(logger: Logger, keys: Keys, args: unknown[], line: Line): LogRecord {
  const [messageKey, errorKey, nestedKey] = ['messageKey', 'errorKey', 'nestedKey'].map(
    (name) => logger[keys[name]!] as string,
  );
  const [object, , value] = args as [unknown, unknown, number];
  const given = currentArguments?.slice(0, 2).find((argument) => typeof argument === 'string');
  const { own: written, bindings } = readLine(logger, keys, line);
  const message = messageKey! in written ? render([written[messageKey!]]) : '';
  const error = errorAmong([object, isObject(object) ? (object as Fields)[errorKey!] : undefined]);
  const fields = nestedKey ? ((written[nestedKey] ?? {}) as Fields) : written;
  const [base = {}, ...children] = bindings;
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
  const keys = symbolsOf(logger);
  const prototype = holderOf(logger, keys.write!);
  if (!patches.claim(prototype)) return;
  /** The call of `write` that is running, and how to take back what was done for it. */
  let writing: { args: unknown[]; putBack?: () => void } | undefined;
  patches.method(
    prototype,
    keys.write!,
    (real) =>
      function (this: Logger, ...args: unknown[]): void {
        watchLevelMethods(this);
        const outer = writing;
        writing = { args };
        try {
          real.apply(this, args);
        } finally {
          writing.putBack?.();
          writing = outer;
        }
      },
  );
  // pino does all its work once, on the logger itself. It reads its stream right after this.
  patches.method(
    prototype,
    keys.asJson!,
    (real) =>
      function (this: Logger, ...args: unknown[]): string {
        const made = real.apply(this, args) as string;
        const call = writing;
        if (!call || visibleSinks().length === 0) return made;
        const stream = this[keys.stream!] as { write(text: string): void };
        const write = (sent: string): void => {
          if (!capture(() => toRecord(this, keys, call.args, { args, made, sent })))
            stream.write(sent);
        };
        const get = (_: object, key: PropertyKey): unknown =>
          key === 'write' ? write : Reflect.get(stream, key);
        const set = (_: object, key: PropertyKey, value: unknown): boolean =>
          Reflect.set(stream, key, value);
        call.putBack = answerOnce(this, keys.stream!, new Proxy({}, { get, set }));
        return made;
      },
  );
}
