// The platform's classes that can be stored. Each is written as `{ "$": name, ...what write gives }`.
import { Buffer } from 'node:buffer';
import { BODIES } from './bodies';
import { bytesOf, readBytes, writeBytes } from './bytes';
import { platformClass } from './classes';
import { bufferOf, kind, pairsOf, type Kind, type Pairs } from './kind';
import type { Stored } from './stored';

const TYPED_ARRAYS = `Int8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array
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
      write: ({ href }) => ({ value: href }),
      read: ({ value }) => new URL(value as string),
    }),
    URLSearchParams: kind<URLSearchParams>({
      write: (value) => ({ entries: pairsOf(value) }),
      read: ({ entries }) => new URLSearchParams(entries as Pairs),
    }),
    Headers: kind<Headers>({
      write: (value) => ({ entries: pairsOf(value) }),
      read: ({ entries }) => new (platformClass('Headers') as typeof Headers)(entries as Pairs),
    }),
    Map: kind<Map<unknown, unknown>>({
      write: (value, writing) => ({
        entries: Array.from(value, ([key, item], at) => [
          writing.part(key, at, 0),
          writing.part(item, at, 1),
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
      write: (value) => writeBytes(bytesOf(value)),
      read: (stored) => new DataView(bufferOf(stored)),
    }),
    DOMException: kind<DOMException>({
      write: ({ name, message }) => ({ name, message }),
      read: ({ name, message }) => new DOMException(message as string, name as string),
    }),
    Uint8Array: kind<Uint8Array>({
      write: (value) => writeBytes(bytesOf(value)),
      // Version 1 listed its items.
      read: (stored) =>
        Uint8Array.from((stored.items as number[] | undefined) ?? readBytes(stored)),
    }),
    ...BODIES,
  }),
]);

export const ERROR_CLASS = /^(?:Aggregate|Eval|Range|Reference|Syntax|Type|URI|)Error$/;
