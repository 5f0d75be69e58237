// Turns a value into JSON. What is no data is handed to `live`, which gives what to store for it.
import {
  isFunction,
  isNative,
  isObject,
  nameOf,
  ownValue,
  type AnyFunction,
} from '@indirections/runtime/for-all';
import { internals } from '@indirections/runtime/for-extensions';
import { held } from '../live/held';
import { hashOf, MOST_MATCHED_BYTES, READ_LATER } from './bodies';
import {
  classesOf,
  describeClass,
  isPlatforms,
  nameOfClass,
  ownClassOf,
  platformClass,
} from './classes';
import type { Writing } from './kind';
import { ERROR_CLASS, KINDS } from './kinds';
import {
  define,
  partlyStored,
  REDACTED,
  Unstorable,
  type Fields,
  type Path,
  type Stored,
} from './stored';

const MOST_DEPTH = 200;

export interface Storing {
  /** What is redacted under one of these need not be storable. */
  keys?: ReadonlySet<string>;
  live(value: object, path: Path): Stored;
  /** It is only compared and never given back, so a name is enough for what cannot be made again. */
  isForMatching?: boolean;
  /** Gets what is still being read. */
  pending?: Promise<void>[];
  /** Gets the values that a copy should take something from, by what is stored for them. */
  originals?: Map<object, unknown>;
  unwrap?(value: object): unknown;
}

/** Thrown from within an instance, which is then live as a whole. */
class HasLivePart extends Error {}

function storePrimitive(value: unknown, path: Path): Stored {
  switch (typeof value) {
    case 'undefined':
      return { $: 'undefined' };
    case 'bigint':
      return { $: 'BigInt', value: String(value) };
    case 'number':
      if (Object.is(value, -0)) return { $: 'Number', value: '-0' };
      return Number.isFinite(value) ? value : { $: 'Number', value: String(value) };
    case 'symbol':
      if (Symbol.keyFor(value) !== undefined) return { $: 'Symbol', value: value.description! };
      throw new Unstorable(path, 'is a symbol');
    default:
      return value as Stored;
  }
}

const hasMethod = (value: object, key: string | symbol): boolean =>
  isFunction(Reflect.get(value, key));

/** A stream, an emitter, a thenable or an iterator. */
const isActive = (value: object): boolean =>
  ['pipe', 'getReader', 'then'].some((key) => hasMethod(value, key)) ||
  (hasMethod(value, 'on') && hasMethod(value, 'emit')) ||
  hasMethod(value, Symbol.asyncIterator) ||
  (hasMethod(value, 'next') && hasMethod(value, Symbol.iterator));

const hasSymbolKey = (value: object): boolean =>
  Object.getOwnPropertySymbols(value).some((key) =>
    Object.prototype.propertyIsEnumerable.call(value, key),
  );

/** A package's class may only share the name, as the `Request` of an HTTP client does. */
const isGenuine = (value: object, Class: AnyFunction, name: string): boolean =>
  isNative(Class) ||
  ArrayBuffer.isView(value) ||
  ((Class === platformClass(name) || Reflect.get(value, Symbol.toStringTag) === name) &&
    !hasMethod(value, 'pipe'));

/** The name that its kind has, if it is of one. A fake clock's dates are of a subclass that passes for `Date`. */
function kindNameOf(value: object, classes: AnyFunction[]): string | undefined {
  const isFakeDate =
    nameOf(classes.at(-1)) === 'Date' && /^(?:Clock|Mock|Fake)?Date$/.test(nameOf(classes[0]));
  const name = isFakeDate ? 'Date' : nameOf(classes[0]).replace(/^_/, '');
  // Those of node-fetch hold a stream of Node's.
  const { body } = /^Re(?:sponse|quest)$/.test(name) ? (value as Response) : { body: null };
  return KINDS.has(name) &&
    (isFakeDate || isGenuine(value, classes[0]!, name)) &&
    isPlatforms(classes[0]!) &&
    (!body || 'getReader' in Object(body))
    ? name
    : undefined;
}

class Writer {
  private readonly seen = new Map<object, Path>();
  /** How many instances the part that is being written lies in. */
  private instances = 0;

  constructor(private readonly options: Storing) {}

  private live(value: object, path: Path): Stored {
    if (this.instances > 0) throw new HasLivePart();
    return this.options.live(value, path);
  }

  private field(value: object, key: string, path: Path): Stored {
    const Class = key === 'constructor' ? ownClassOf(value) : undefined;
    const name = Class && nameOfClass(Class);
    if (name) return { $: 'class', class: name };
    const write = (): Stored => this.write(Reflect.get(value, key), [...path, key]);
    if (!this.options.keys?.has(key.toLowerCase())) return write();
    const stored = this.asData(write);
    return stored === undefined ? REDACTED : stored;
  }

  /** Undefined where it has a part that is no data. */
  private asData(write: () => Stored): Stored | undefined {
    const known = this.seen.size;
    this.instances++;
    try {
      return write();
    } catch (error) {
      if (!(error instanceof HasLivePart || error instanceof Unstorable)) throw error;
      if (this.seen.size > known)
        for (const value of [...this.seen.keys()].slice(known)) this.seen.delete(value);
      return undefined;
    } finally {
      this.instances--;
    }
  }

  private fields(value: object, keys: string[], path: Path): Fields {
    const fields: Fields = {};
    for (const key of keys) {
      define(fields, key, this.field(value, key, path));
    }
    return fields;
  }

  /** What is not enumerable is kept apart, as an error's message is. A stack would differ on each machine. */
  private allFields(value: object, path: Path, isError: boolean): Fields {
    const keys = Object.getOwnPropertyNames(value).filter((key) => !isError || key !== 'stack');
    const shown = new Set(Object.keys(value));
    const fields = this.fields(
      value,
      keys.filter((key) => shown.has(key)),
      path,
    );
    const hidden = this.fields(
      value,
      keys.filter((key) => !shown.has(key)),
      path,
    );
    return Object.keys(hidden).length > 0 ? { fields, hidden } : { fields };
  }

  private array(value: unknown[], path: Path): Stored {
    const items = Array.from(value, (item, at) =>
      at in value ? this.write(item, [...path, at]) : { $: 'hole' },
    );
    const keys = Object.keys(value).filter((key) => !/^(?:0|[1-9]\d*)$/.test(key));
    return keys.length > 0 ? { $: 'Array', items, fields: this.fields(value, keys, path) } : items;
  }

  private plain(value: object, path: Path): Stored {
    const fields = this.fields(value, Object.keys(value), path);
    if (Object.getPrototypeOf(value) === null) return { $: 'Object', prototype: null, fields };
    return Object.hasOwn(value, '$') ? { $: 'Object', fields } : fields;
  }

  private error(value: Error, classes: AnyFunction[], path: Path): Stored {
    const base =
      classes.map(nameOf).findLast((name) => ERROR_CLASS.test(name) && name !== 'Error') ?? 'Error';
    const known = classes.map(nameOfClass).find(Boolean);
    return {
      $: 'Error',
      base,
      ...(known && { class: known }),
      name: String(value.name),
      ...this.allFields(value, path, true),
    };
  }

  /** Undefined where its fields do not say all that there is to it. */
  private instance(value: object, classes: AnyFunction[], path: Path): Stored | undefined {
    if (isActive(value) || classes.some(internals.hasPrivateState)) return undefined;
    if (nameOf(classes.at(-1)) === 'Error') return this.error(value as Error, classes, path);
    const isOutOfReach = (each: AnyFunction): boolean =>
      isNative(each) || (KINDS.has(nameOf(each)) && isPlatforms(each));
    if (classes.some(isOutOfReach) || hasSymbolKey(value)) return undefined;
    const name =
      nameOfClass(classes[0]!) ?? (this.options.isForMatching ? nameOf(classes[0]) : undefined);
    return name === undefined
      ? undefined
      : this.asData(() => ({ $: 'instance', class: name, ...this.allFields(value, path, false) }));
  }

  /** Undefined where it is live. */
  private object(value: object, path: Path): Stored | undefined {
    const { isForMatching, originals } = this.options;
    const classes = classesOf(value);
    if (!classes) return undefined;
    if (isForMatching && partlyStored.has(value))
      return { $: 'instance', class: nameOf(classes[0]) };
    if (isForMatching && nameOf(classes[0]) === 'AbortSignal') return { $: 'AbortSignal' };
    const name = classes.length > 0 ? kindNameOf(value, classes) : undefined;
    if (name === 'Response' && isForMatching) return undefined;
    if (name !== undefined) {
      const stored = { $: name };
      if (READ_LATER.test(name)) originals?.set(stored, value);
      const fields = KINDS.get(name)!.write(
        value,
        this.writing(path, () => Object.assign(stored, fields)),
      );
      return Object.assign(stored, fields);
    }
    if (nameOf(classes[0]) === 'Array') return this.array(value as unknown[], path);
    if (classes.length > 0) {
      const stored = this.instance(value, classes, path);
      if (stored) originals?.set(stored as object, value);
      return stored;
    }
    // Its methods may need the object itself.
    const hasMethods = (): boolean =>
      Object.keys(value).some((key) => isFunction(ownValue(value, key)));
    return !isForMatching && (hasMethods() || hasSymbolKey(value))
      ? undefined
      : this.plain(value, path);
  }

  private writing(path: Path, whenRead: () => unknown): Writing {
    const { pending, isForMatching } = this.options;
    return {
      part: (value, ...keys) =>
        isForMatching && keys.at(-1) === 'content' && (value as Buffer).length > MOST_MATCHED_BYTES
          ? hashOf(value as Buffer)
          : this.write(value, [...path, ...keys]),
      later: (work) => void pending?.push(work().then(() => void whenRead())),
    };
  }

  write(given: unknown, path: Path): Stored {
    if (!isObject(given)) return storePrimitive(given, path);
    const { isForMatching } = this.options;
    const value = this.options.unwrap?.(given) ?? given;
    if (isFunction(value) && isForMatching) return { $: 'function' };
    if (isFunction(value) || held.has(value)) return this.live(value, path);
    if (path.length > MOST_DEPTH)
      throw new Unstorable(path.slice(0, 5), `is nested more than ${MOST_DEPTH} levels deep`);
    const earlier = this.seen.get(value);
    if (earlier) return { $: 'ref', path: earlier.slice(1) };
    this.seen.set(value, path);
    let stored: Stored | undefined;
    try {
      stored = this.object(value, path);
    } finally {
      // Two equal objects must match one that is passed twice. A live one is known by its node.
      if (isForMatching || stored === undefined) this.seen.delete(value);
    }
    return stored === undefined ? this.live(value, path) : stored;
  }
}

/** `name` starts the path in an error, as in `result.cursor`. */
export const store = (value: unknown, name: string, options: Storing): Stored =>
  internals.undisturbed(() => new Writer(options).write(value, [name]));

/** A live object matches by its class. */
export const storeForMatching = (
  args: unknown,
  pending?: Promise<void>[],
  keys?: ReadonlySet<string>,
): Stored =>
  store(args, 'args', {
    keys,
    pending,
    isForMatching: true,
    live: (value) => ({
      $: 'live',
      class: (held.get(value)?.node ?? describeClass(value)).name ?? 'Object',
    }),
  });
