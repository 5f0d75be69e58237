// What the caller holds in place of a live object of the scope's.
import type { LiveNode } from '../calls/model';

export interface Held {
  node: LiveNode;
  /** Absent on replay. */
  real: object | undefined;
}

/** This file may load again after a module reset, and all copies have to know each other's. */
const KEY = Symbol.for('indirections.held');
const shared = Reflect.get(globalThis, '__indirections__') as Record<
  symbol,
  WeakMap<object, Held> | undefined
>;

export const held: WeakMap<object, Held> = (shared[KEY] ??= new WeakMap());

export const isHeld = (value: object): boolean => held.has(value);
