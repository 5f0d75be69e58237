// What `node:util` does for a record, for a browser. A test compares the two.
const { getPrototypeOf } = Reflect;
const isObject = (value: unknown): value is object => Object(value) === value;
const isFunction = (value: unknown): value is () => unknown => typeof value === 'function';

const hasTag =
  <Kind>(tag: string) =>
  (value: unknown): value is Kind =>
    Object.prototype.toString.call(value) === `[object ${tag}]`;

export const types = {
  isDate: hasTag<Date>('Date'),
  isMap: hasTag<Map<unknown, unknown>>('Map'),
  isSet: hasTag<Set<unknown>>('Set'),
  isRegExp: hasTag<RegExp>('RegExp'),
  isNativeError: hasTag<Error>('Error'),
};

function quoted(text: string): string {
  const mark = ["'", '"', '`'].find((each) => !text.includes(each)) ?? "'";
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\./g, (pair) => (pair === '\\"' ? '"' : pair));
  return mark + escaped.replaceAll(mark, `\\${mark}`) + mark;
}

function inspectPrimitive(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'bigint') return `${value}n`;
  return Object.is(value, -0) ? '-0' : String(value);
}

/** It runs no getter. */
export function inspect(value: unknown, depth: number, outer: unknown[] = []): string {
  if (!isObject(value)) return inspectPrimitive(value);
  if (isFunction(value)) return value.name ? `[Function: ${value.name}]` : '[Function (anonymous)]';
  if (types.isDate(value))
    return Number.isNaN(Number(value)) ? 'Invalid Date' : value.toISOString();
  if (types.isRegExp(value)) return String(value);
  if (types.isNativeError(value)) return `[${String(value)}]`;
  if (outer.includes(value)) return '[Circular]';
  const name =
    (getPrototypeOf(value)?.constructor as { name?: string } | undefined)?.name ?? 'Object';
  const inner = (item: unknown): string => inspect(item, depth - 1, [...outer, value]);
  const listed = (
    prefix: string,
    brackets: string,
    count: number,
    items: () => string[],
  ): string => {
    if (count === 0) return prefix + brackets;
    return depth < 0
      ? `[${name}]`
      : `${prefix}${brackets[0]!} ${items().join(', ')} ${brackets[1]!}`;
  };
  if (Array.isArray(value)) return listed('', '[]', value.length, () => Array.from(value, inner));
  if (types.isSet(value))
    return listed(`Set(${value.size}) `, '{}', value.size, () => Array.from(value, inner));
  if (types.isMap(value))
    return listed(`Map(${value.size}) `, '{}', value.size, () =>
      Array.from(value, (pair) => pair.map(inner).join(' => ')),
    );
  const keys = Object.keys(value);
  return listed(name === 'Object' ? '' : `${name} `, '{}', keys.length, () =>
    keys.map((key) => {
      const own = Object.getOwnPropertyDescriptor(value, key)!;
      return `${/^[a-z_]\w*$/i.test(key) ? key : quoted(key)}: ${'value' in own ? inner(own.value) : '[Getter]'}`;
    }),
  );
}

const asNumber = (convert: (value: never) => number) => (value: unknown) =>
  inspectPrimitive(
    typeof value === 'bigint' ? value : typeof value === 'symbol' ? NaN : convert(value as never),
  );

function asJson(value: unknown): string {
  try {
    return String(JSON.stringify(value));
  } catch {
    return '[Circular]';
  }
}

const PLACEHOLDERS: Record<string, (value: unknown) => string> = {
  s: (value) => (typeof value === 'string' ? value : inspect(value, 0)),
  d: asNumber(Number),
  i: asNumber(parseInt),
  f: asNumber(parseFloat),
  j: asJson,
  o: (value) => inspect(value, 4),
  O: (value) => inspect(value, 2),
  c: () => '',
};

export function format([first, ...rest]: unknown[]): string {
  const plain = (value: unknown): string => (typeof value === 'string' ? value : inspect(value, 2));
  if (first === undefined && rest.length === 0) return '';
  const fill = (found: string, letter: string): string =>
    letter === '%' ? '%' : rest.length > 0 ? PLACEHOLDERS[letter]!(rest.shift()) : found;
  const head =
    typeof first === 'string' && rest.length > 0
      ? first.replace(/%([sdifjoOc%])/g, fill)
      : plain(first);
  return [head, ...rest.map(plain)].join(' ');
}

export function isDeepStrictEqual(a: unknown, b: unknown, outer: unknown[] = []): boolean {
  if (Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b) || isFunction(a) || getPrototypeOf(a) !== getPrototypeOf(b))
    return false;
  if (outer.includes(a)) return true;
  const same = (left: unknown, right: unknown): boolean =>
    isDeepStrictEqual(left, right, [...outer, a]);
  if (types.isDate(a) || types.isRegExp(a) || types.isNativeError(a))
    return inspect(a, 0) === inspect(b, 0);
  const entriesOf = (value: object): unknown[] =>
    types.isMap(value) || types.isSet(value) ? [...value] : Object.entries(value);
  const [left, right] = [entriesOf(a), entriesOf(b)];
  if (Array.isArray(a))
    return (
      a.length === (b as unknown[]).length &&
      a.every((item, at) => same(item, (b as unknown[])[at]))
    );
  return (
    left.length === right.length && left.every((entry) => right.some((other) => same(entry, other)))
  );
}
