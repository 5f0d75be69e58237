import { readBytes } from './bytes';
import type { Fields, Stored } from './stored';

export interface Writing {
  /** Stores a part of the value. */
  part(value: unknown, ...keys: (string | number)[]): Stored;
  /** For what can only be read later. It is not started where nobody would wait for it. */
  later(work: () => Promise<void>): void;
}

export interface Reading {
  part(stored: Stored | undefined, ...keys: (string | number)[]): unknown;
  /** A container says what it is ahead of its parts, which may refer to it. */
  made<Value>(value: Value): Value;
}

/** How one of the platform's classes is stored. */
export interface Kind<Value> {
  write(value: Value, writing: Writing): Fields;
  read(stored: Fields, reading: Reading): Value;
}

export const kind = <Value>(each: Kind<Value>): Kind<unknown> => each;

export type Pairs = [string, string][];

export const pairsOf = (pairs: Iterable<[string, string]>): Pairs => Array.from(pairs);

export const bufferOf = (stored: Fields): ArrayBuffer => Uint8Array.from(readBytes(stored)).buffer;
