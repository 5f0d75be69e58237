// Turns a value into JSON, or says which part of it cannot be.
import { internals } from '@indirections/runtime/internals';
import type { AnyFunction } from '@indirections/runtime/protocol';
import {
  attempt,
  classOfPrototype,
  isFunction,
  isNative,
  isObject,
  nameOf,
  ownValue,
} from '@indirections/runtime/reflect';
import { ownPrototypeChainOf } from '@indirections/runtime/reflect';
import { ERROR_CLASS, KINDS, type Writing } from './kinds';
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
  /** In lower case. */
  secrets: ReadonlySet<string>;
  /** It is only compared and never given back, so a name is enough for what cannot be made again. */
  isForMatching?: boolean;
  /** Gets what is still being read. */
  pending?: Promise<void>[];
}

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
      throw new Unstorable(path, 'is a symbol');
    default:
      return value as Stored;
  }
}

/** Where the prototype does not say: decimal.js keeps `constructor` in each instance, and axios behind a getter. */
function ownClassOf(value: object): AnyFunction | undefined {
  const Class = attempt((): unknown => value.constructor);
  return isFunction(Class) && ownValue(Class, 'prototype') === Object.getPrototypeOf(value)
    ? Class
    : undefined;
}

/** Nearest first. A prototype without a class or a member, as parsers give their results, adds nothing. */
function classesOf(value: object, path: Path): AnyFunction[] {
  const links = ownPrototypeChainOf(value).slice(1);
  const found = links.map(
    (link, at) => classOfPrototype(link) ?? (at === 0 ? ownClassOf(value) : undefined),
  );
  // Node's own errors hide their class, and have no more than their fields.
  if (
    links[0] &&
    !found[0] &&
    Reflect.ownKeys(links[0]).length > 0 &&
    nameOf(found.at(-1)) !== 'Error'
  )
    throw new Unstorable(path, 'inherits from an object that belongs to no class');
  return found.filter(isFunction);
}

/** Looking for a package's class is slow, and its instances are many. */
const classNames = new WeakMap<AnyFunction, string | undefined>();

function nameOfClass(Class: AnyFunction): string | undefined {
  if (!classNames.has(Class))
    classNames.set(Class, isNative(Class) ? undefined : internals.nameOfClass(Class));
  return classNames.get(Class);
}

/** By name, since Jest gives a test file classes of its own, and Node's modules use others. */
const isPlatforms = (Class: AnyFunction): boolean =>
  !/^(?!package )./.test(nameOfClass(Class) ?? '');

class Writer {
  private readonly seen = new Map<object, Path>();

  constructor(private readonly options: Storing) {}

  private isSecret(key: unknown): boolean {
    return typeof key === 'string' && this.options.secrets.has(key.toLowerCase());
  }

  private field(value: object, key: string, path: Path): Stored {
    if (this.isSecret(key)) return REDACTED;
    const Class = key === 'constructor' ? ownClassOf(value) : undefined;
    const name = Class && nameOfClass(Class);
    return name ? { $: 'class', class: name } : this.write(Reflect.get(value, key), [...path, key]);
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

  private instance(value: object, classes: AnyFunction[], path: Path): Stored {
    const [Class] = classes as [AnyFunction];
    const refuse = (why: string): never => {
      throw new Unstorable(path, `is an instance of ${nameOf(Class) || 'a class'}, ${why}`);
    };
    const isError = nameOf(classes.at(-1)) === 'Error';
    const { isForMatching } = this.options;
    if ('pipe' in value || 'getReader' in value) refuse('which is a stream');
    if (isFunction((value as Partial<PromiseLike<unknown>>).then))
      refuse('which has yet to be awaited');
    if (classes.some(internals.hasPrivateState)) refuse('whose #private state would be lost');
    if (isError) return this.error(value as Error, classes, path);
    if (classes.some((each) => isNative(each) || (KINDS.has(nameOf(each)) && isPlatforms(each))))
      refuse('whose state is out of reach');
    const name = nameOfClass(Class) ?? (isForMatching ? nameOf(Class) : undefined);
    if (name === undefined)
      refuse(
        'which a later run could not find: no file with guards declares it at its top level, or imports it',
      );
    return { $: 'instance', class: name!, ...this.allFields(value, path, false) };
  }

  private object(value: object, path: Path): Stored {
    const classes = classesOf(value, path);
    if (this.options.isForMatching && partlyStored.has(value))
      return { $: 'instance', class: nameOf(classes[0]) };
    const name = nameOf(classes[0]).replace(/^_/, '');
    if (this.options.isForMatching && name === 'AbortSignal') return { $: name };
    const kind = KINDS.has(name) && isPlatforms(classes[0]!) ? KINDS.get(name) : undefined;
    if (kind) return Object.assign({ $: name }, kind.write(value, this.writing(path)));
    const symbol = Object.getOwnPropertySymbols(value).find((key) =>
      Object.prototype.propertyIsEnumerable.call(value, key),
    );
    const stored =
      name === 'Array'
        ? this.array(value as unknown[], path)
        : classes.length > 0
          ? this.instance(value, classes, path)
          : this.plain(value, path);
    if (symbol) throw new Unstorable(path, `has the key ${String(symbol)}`);
    return stored;
  }

  private writing(path: Path): Writing {
    const refuse = (what: string): never => {
      throw new Unstorable(path, what);
    };
    return {
      part: (value, ...keys) => this.write(value, [...path, ...keys]),
      isSecret: (key) => this.isSecret(key),
      later: (work) =>
        void (this.options.pending?.push(work) ?? refuse('has a body that can only be read later')),
      refuse,
    };
  }

  write(value: unknown, path: Path): Stored {
    if (!isObject(value)) return storePrimitive(value, path);
    const { isForMatching } = this.options;
    if (isFunction(value) && isForMatching) return { $: 'function' };
    if (isFunction(value)) throw new Unstorable(path, 'is a function');
    if (path.length > MOST_DEPTH)
      throw new Unstorable(path.slice(0, 5), `is nested more than ${MOST_DEPTH} levels deep`);
    const earlier = this.seen.get(value);
    if (earlier) return { $: 'ref', path: earlier.slice(1) };
    this.seen.set(value, path);
    const stored = this.object(value, path);
    // Two equal objects must match one that is passed twice.
    if (isForMatching) this.seen.delete(value);
    return stored;
  }
}

/** `name` starts the path in an error, as in `result.cursor.close`. */
export const store = (value: unknown, name: string, options: Storing): Stored =>
  internals.undisturbed(() => new Writer(options).write(value, [name]));
