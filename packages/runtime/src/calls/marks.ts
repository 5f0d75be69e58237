import type { Marks, RegisteredRow } from '../protocol/hub';

/** Its constructor gives back another object, to which a subclass then adds its private field. */
class Adopter {
  constructor(target: object) {
    return target;
  }
}

class Stamp extends Adopter {
  #row: RegisteredRow | undefined;

  static read(fn: object): RegisteredRow | undefined {
    return #row in fn ? fn.#row : undefined;
  }

  static write(fn: object, row: RegisteredRow): void {
    (#row in fn ? fn : new Stamp(fn)).#row = row;
  }
}

/**
 * Keeps a function's row in a private field of the function, which no other code can see.
 * A WeakMap would do, but a closure made in a hot loop pays far more for it.
 */
export const stampingMarks = (earlier: Marks): Marks => ({
  get: (fn) => Stamp.read(fn) ?? earlier.get(fn),
  set(fn, row) {
    try {
      Stamp.write(fn, row);
    } catch {
      // An engine may refuse a private field on a frozen function.
      earlier.set(fn, row);
    }
  },
});
