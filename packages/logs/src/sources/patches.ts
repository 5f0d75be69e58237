import type { AnyFunction } from '@indirections/runtime/protocol';
import { valueLayer } from '@indirections/runtime/overlay';
import { internals } from '@indirections/runtime/internals';

/** The patches that are in place while anything captures. */
export class Patches {
  private readonly undos: (() => void)[] = [];
  private readonly patched = new WeakSet<object>();

  /** True the first time it is asked about `owner`. */
  claim(owner: object): boolean {
    return !this.patched.has(owner) && Boolean(this.patched.add(owner));
  }

  method(owner: object, key: PropertyKey, make: (real: AnyFunction) => AnyFunction): void {
    const patched = make(Reflect.get(owner, key) as AnyFunction);
    this.add(internals.overlay(owner, key, valueLayer(patched, false)));
  }

  add(undo: () => void): void {
    this.undos.push(undo);
  }

  remove(): void {
    for (const undo of this.undos.splice(0)) undo();
  }
}
