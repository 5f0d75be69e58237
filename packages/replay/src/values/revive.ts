// Makes a fresh value from what was stored. It calls no constructor and no setter of the project's.
import { IndirectionsError, quote } from '@indirections/runtime/for-all';
import { internals } from '@indirections/runtime/for-extensions';
import { isLiveNode } from '../calls/model';
import { READ_LATER } from './bodies';
import { ERROR_CLASS, KINDS } from './kinds';
import { define, isFields, type Fields, type Path, type Stored } from './stored';

function classNamed(id: string): { prototype: object } {
  const Class = internals.classNamed(id);
  if (Class) return Class as { prototype: object };
  throw new IndirectionsError(
    `the class ${quote(id)} has not loaded. Import its module in the test, or it has been renamed`,
  );
}

function newError({ base, class: id, name, hidden }: Fields): Error {
  const Base = ERROR_CLASS.test(base as string)
    ? (Reflect.get(globalThis, base as string) as ErrorConstructor)
    : Error;
  // A package that only the recorded code loads is not there, and so nothing can test for its class.
  const isAbsent =
    typeof id !== 'string' || (id.startsWith('package ') && !internals.classNamed(id));
  const error = new Error((hidden as Fields | undefined)?.message as string | undefined);
  Object.setPrototypeOf(error, isAbsent ? Base.prototype : classNamed(id).prototype);
  define(
    error,
    'stack',
    error.stack?.replace(/^Error/, () => name as string),
    false,
  );
  return error;
}

export interface Reviving {
  /** Gives the stand-in for a handle or a stream. */
  live?(node: object, path: Path): unknown;
  /** While recording: the values that some parts were stored from. */
  originals?: Map<object, unknown>;
}

class Reader {
  private readonly made = new Map<string, unknown>();

  constructor(private readonly options: Reviving) {}

  private note<Value>(value: Value, path: Path): Value {
    this.made.set(JSON.stringify(path), value);
    return value;
  }

  private fill<Value extends object>(
    value: Value,
    path: Path,
    fields?: Stored,
    hidden?: Stored,
  ): Value {
    this.note(value, path);
    for (const [key, part] of Object.entries(fields ?? {}))
      define(value, key, this.read(part as Stored, [...path, key]));
    for (const [key, part] of Object.entries(hidden ?? {}))
      define(value, key, this.read(part as Stored, [...path, key]), false);
    return value;
  }

  private array(items: Stored[], path: Path): unknown[] {
    const array = this.note(new Array<unknown>(items.length), path);
    items.forEach((item, at) => {
      if (!isFields(item) || item.$ !== 'hole') array[at] = this.read(item, [...path, at]);
    });
    return array;
  }

  private tagged(stored: Fields, path: Path): unknown {
    const { $: tag, fields, hidden } = stored;
    const original = this.options.originals?.get(stored);
    if (isLiveNode(stored) && this.options.live) return this.options.live(stored, path);
    if (original && READ_LATER.test(tag as string)) return this.note(original, path);
    switch (tag) {
      case 'Symbol':
        return Symbol.for(stored.value as string);
      case 'undefined':
        return undefined;
      case 'Number':
        return Number(stored.value);
      case 'BigInt':
        return BigInt(stored.value as string);
      case 'ref':
        if (this.made.has(JSON.stringify(stored.path)))
          return this.made.get(JSON.stringify(stored.path));
        throw new IndirectionsError('a reference leads nowhere');
      case 'Array':
        return this.fill(this.array(stored.items as Stored[], path), path, fields);
      case 'Object':
        return this.fill(
          stored.prototype === null ? (Object.create(null) as object) : {},
          path,
          fields,
        );
      case 'class':
        // Under another key, such as `then`, something might call it.
        if (path.at(-1) === 'constructor') return classNamed(stored.class as string);
        break;
      case 'instance':
        return this.fill(
          Object.create(classNamed(stored.class as string).prototype) as object,
          path,
          fields,
          hidden,
        );
      case 'Error': {
        const error = this.fill(newError(stored), path, fields, hidden);
        if (error.name !== stored.name) define(error, 'name', stored.name, false);
        if (original) {
          Object.setPrototypeOf(error, Object.getPrototypeOf(original) as object);
          define(error, 'stack', (original as Error).stack, false);
        }
        return error;
      }
    }
    const kind = KINDS.get(tag as string);
    if (!kind) throw new IndirectionsError(`${JSON.stringify(tag)} is no kind of value`);
    const part = (each: Stored | undefined, ...keys: Path): unknown =>
      this.read(each ?? null, [...path, ...keys]);
    return this.note(kind.read(stored, { part, made: (value) => this.note(value, path) }), path);
  }

  read(stored: Stored, path: Path): unknown {
    if (Array.isArray(stored)) return this.array(stored, path);
    if (!isFields(stored)) return stored;
    return Object.hasOwn(stored, '$') ? this.tagged(stored, path) : this.fill({}, path, stored);
  }
}

export const revive = (stored: Stored, options: Reviving = {}): unknown =>
  internals.undisturbed(() => new Reader(options).read(stored, []));
