// The platform's classes that can be stored. Each is written as `{ "$": name, ...what write gives }`.
import { Buffer, isUtf8 } from 'node:buffer';
import { REDACTED, type Fields, type Stored } from './stored';

export interface Writing {
  /** Stores a part of the value. */
  part(value: unknown, ...keys: (string | number)[]): Stored;
  isSecret(key: unknown): boolean;
  /** For what can only be read later. */
  later(work: Promise<void>): void;
  refuse(what: string): never;
}

export interface Reading {
  part(stored: Stored | undefined, ...keys: (string | number)[]): unknown;
  /** A container says what it is ahead of its parts, which may refer to it. */
  made<Value>(value: Value): Value;
}

interface Kind<Value> {
  write(value: Value, writing: Writing): Fields;
  read(stored: Fields, reading: Reading): Value;
}

const kind = <Value>(each: Kind<Value>): Kind<unknown> => each;

type Pairs = [string, string][];

const withoutSecrets = (pairs: Iterable<[string, string]>, writing: Writing): Pairs =>
  Array.from(pairs, ([key, value]) => [key, writing.isSecret(key) ? REDACTED : value]);

function writeUrl(href: string, writing: Writing): string {
  if (!URL.canParse(href)) return href;
  const url = new URL(href);
  if (url.password) url.password = 'redacted';
  for (const key of [...url.searchParams.keys()])
    if (writing.isSecret(key)) url.searchParams.set(key, 'redacted');
  return url.href;
}

/** Text where it is some, since that reads in a diff. */
function writeBytes(bytes: Buffer): Fields {
  const text = isUtf8(bytes) ? bytes.toString() : undefined;
  return text === undefined || /[^\P{Cc}\t\n\r]/u.test(text)
    ? { base64: bytes.toString('base64') }
    : { text };
}

const readBytes = ({ text, base64 }: Fields): Buffer =>
  typeof text === 'string' ? Buffer.from(text) : Buffer.from(base64 as string, 'base64');

const bufferOf = (stored: Fields): ArrayBuffer => Uint8Array.from(readBytes(stored)).buffer;

/** A body of JSON has keys to redact too. Without any, its bytes stay as they are. */
function writeBody(bytes: Buffer, writing: Writing): Fields {
  let hasSecrets = false;
  const hide = (key: string, value: unknown): unknown =>
    writing.isSecret(key) ? ((hasSecrets = true), REDACTED) : value;
  try {
    const json = JSON.stringify(JSON.parse(bytes.toString(), hide));
    return hasSecrets ? { text: json } : writeBytes(bytes);
  } catch {
    return writeBytes(bytes);
  }
}

const response = kind<Response>({
  write(value, writing) {
    const { status, statusText, headers, redirected, url } = value;
    if (value.bodyUsed) writing.refuse('is a Response whose body has been read');
    if (/event-stream/.test(headers.get('content-type') ?? ''))
      writing.refuse('is a Response that streams events');
    const body: Fields | null = value.body && {};
    const keep = (bytes: ArrayBuffer): void =>
      void Object.assign(body!, writeBody(Buffer.from(bytes), writing));
    if (body) writing.later(value.clone().arrayBuffer().then(keep));
    return {
      status,
      statusText,
      url: writeUrl(url, writing),
      redirected,
      headers: withoutSecrets(headers, writing),
      body,
    };
  },
  read({ status, statusText, url, redirected, headers, body }) {
    const options = { status, statusText, headers } as ResponseInit;
    const made =
      status === 0
        ? Response.error()
        : new Response(body ? bufferOf(body as Fields) : null, options);
    return Object.defineProperties(made, {
      url: { value: url },
      redirected: { value: redirected },
    });
  },
});

const TYPED_ARRAYS =
  `Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array
  Float32Array Float64Array BigInt64Array BigUint64Array`.split(/\s+/);

const typedArray = (name: string): Kind<unknown> =>
  kind<Iterable<unknown>>({
    write: (value, writing) => ({
      items: Array.from(value, (item, index) => writing.part(item, index)),
    }),
    read: ({ items }, reading) =>
      (Reflect.get(globalThis, name) as Int8ArrayConstructor).from(
        (items as Stored[]).map((item) => reading.part(item) as number),
      ),
  });

export const KINDS = new Map<string, Kind<unknown>>([
  ...TYPED_ARRAYS.map((name) => [name, typedArray(name)] as const),
  ...Object.entries({
    Date: kind<Date>({
      write: (value) => ({ value: value.toJSON() }),
      read: ({ value }) => new Date((value as string | null) ?? NaN),
    }),
    RegExp: kind<RegExp>({
      write: ({ source, flags }) => ({ source, flags }),
      read: ({ source, flags }) => new RegExp(source as string, flags as string),
    }),
    URL: kind<URL>({
      write: ({ href }, writing) => ({ value: writeUrl(href, writing) }),
      read: ({ value }) => new URL(value as string),
    }),
    URLSearchParams: kind<URLSearchParams>({
      write: (value, writing) => ({ entries: withoutSecrets(value, writing) }),
      read: ({ entries }) => new URLSearchParams(entries as Pairs),
    }),
    Headers: kind<Headers>({
      write: (value, writing) => ({ entries: withoutSecrets(value, writing) }),
      read: ({ entries }) => new Headers(entries as Pairs),
    }),
    Map: kind<Map<unknown, unknown>>({
      write: (value, writing) => ({
        entries: Array.from(value, ([key, item], at) => [
          writing.part(key, at, 0),
          writing.isSecret(key) ? REDACTED : writing.part(item, at, 1),
        ]),
      }),
      read({ entries }, reading) {
        const map = reading.made(new Map());
        (entries as Stored[][]).forEach(([key, item], at) =>
          map.set(reading.part(key, at, 0), reading.part(item, at, 1)),
        );
        return map;
      },
    }),
    Set: kind<Set<unknown>>({
      write: (value, writing) => ({
        items: Array.from(value, (item, at) => writing.part(item, at)),
      }),
      read({ items }, reading) {
        const set = reading.made(new Set());
        (items as Stored[]).forEach((item, at) => set.add(reading.part(item, at)));
        return set;
      },
    }),
    Buffer: kind<Buffer>({ write: writeBytes, read: readBytes }),
    ArrayBuffer: kind<ArrayBuffer>({
      write: (value) => writeBytes(Buffer.from(value)),
      read: bufferOf,
    }),
    DataView: kind<DataView>({
      write: (value) => writeBytes(Buffer.from(value.buffer, value.byteOffset, value.byteLength)),
      read: (stored) => new DataView(bufferOf(stored)),
    }),
    DOMException: kind<DOMException>({
      write: ({ name, message }) => ({ name, message }),
      read: ({ name, message }) => new DOMException(message as string, name as string),
    }),
    Response: response,
  }),
]);

export const ERROR_CLASS = /^(?:Aggregate|Eval|Range|Reference|Syntax|Type|URI|)Error$/;
