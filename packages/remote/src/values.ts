// Values as JSON, for crossing between a test and the application. Any value can be written.
export type Written = string | number | boolean | null | [kind: string, ...parts: unknown[]];

/** Beneath this many instances of classes, one is only named. A request leads to its whole server. */
const MOST_INSTANCES = 3;

const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

const classNameOf = (value: object): string =>
  (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? 'Object';

/** `handleOf` gives a key for what is to stay where it is. No getter is run. */
export function write(root: unknown, handleOf?: (value: object) => string | undefined): Written {
  const numbers = new Map<unknown, number>();

  function writeObject(value: object, instances: number): Written {
    const inner = (item: unknown): Written => visit(item, instances);
    const fields = (keys = Object.keys(value)): unknown[] =>
      keys.flatMap((key) => {
        const own = Object.getOwnPropertyDescriptor(value, key)!;
        return 'value' in own ? [[key, inner(own.value)]] : [];
      });
    if (Array.isArray(value)) return ['Array', Array.from(value, inner)];
    if (value instanceof Error) return ['Error', fields(), value.name, value.message, value.stack];
    if (value instanceof Map) return ['Map', Array.from(value, (pair) => pair.map(inner))];
    if (value instanceof Set) return ['Set', Array.from(value, inner)];
    return ['Object', fields()];
  }

  function visit(value: unknown, instances: number): Written {
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number')
      return Number.isFinite(value) ? value : ['Number', String(value)];
    if (typeof value === 'bigint') return ['BigInt', String(value)];
    if (value === undefined) return ['undefined'];
    if (typeof value === 'symbol') return value.toString();
    const handle = handleOf?.(value);
    if (handle !== undefined) return ['handle', handle];
    if (typeof value === 'function')
      return `[Function ${String(Object.getOwnPropertyDescriptor(value, 'name')?.value ?? '')}]`;
    if (numbers.has(value)) return ['again', numbers.get(value)];
    if (value instanceof Date) return ['Date', value.getTime()];
    if (value instanceof RegExp) return ['RegExp', value.source, value.flags];
    if (tagOf(value) === 'URL') return ['URL', (value as URL).href];
    if (ArrayBuffer.isView(value))
      return ['Bytes', [...new Uint8Array(value.buffer, value.byteOffset, value.byteLength)]];
    const name = classNameOf(value);
    const depth = instances + Number(name !== 'Object' && name !== 'Array');
    if (depth > MOST_INSTANCES || value === globalThis) return `[${name}]`;
    numbers.set(value, numbers.size);
    return writeObject(value, depth);
  }

  return visit(root, 0);
}

type Parts = [never, never, never, never];

export function read(root: Written, handleFor?: (key: string) => unknown): unknown {
  const objects: unknown[] = [];
  const keep = <Made>(made: Made): Made => (objects.push(made), made);

  function withFields(target: object, fields: [string, Written][]): object {
    // By defining, since a key may be `__proto__`.
    for (const [key, value] of fields)
      Object.defineProperty(target, key, {
        value: visit(value),
        writable: true,
        enumerable: true,
        configurable: true,
      });
    return target;
  }

  const READERS: Record<string, (...parts: Parts) => unknown> = {
    undefined: () => undefined,
    Number,
    BigInt,
    Date: (time: number | null) => new Date(time ?? NaN),
    RegExp: (source: string, flags: string) => new RegExp(source, flags),
    URL: (href: string) => new URL(href),
    Bytes: (bytes: number[]) => new Uint8Array(bytes),
    again: (number: number) => objects[number],
    handle: (key: string) => handleFor?.(key),
    Object: (fields) => withFields(keep({}), fields),
    Error: (fields, name: string, message: string, stack: string) =>
      withFields(
        Object.defineProperties(keep(new Error(message)), {
          name: { value: name, writable: true, configurable: true },
          stack: { value: stack },
        }),
        fields,
      ),
    Array: (items: Written[]) =>
      items.reduce((list, item) => (list.push(visit(item)), list), keep<unknown[]>([])),
    Set: (items: Written[]) => items.reduce((set, item) => set.add(visit(item)), keep(new Set())),
    Map: (pairs: [Written, Written][]) =>
      pairs.reduce((map, [key, item]) => map.set(visit(key), visit(item)), keep(new Map())),
  };

  function visit(written: Written): unknown {
    if (!Array.isArray(written)) return written;
    const [kind, ...parts] = written;
    if (!Object.hasOwn(READERS, kind)) throw new TypeError('A value is of no known kind.');
    return READERS[kind]!(...(parts as Parts));
  }

  return visit(root);
}
