import { attempt, isFunction, type AnyFunction } from '@indirections/runtime/for-all';
import { internals } from '@indirections/runtime/for-extensions';

/** Has the next read of a property give `value`, until the returned function is called. */
export function answerOnce(owner: object, key: PropertyKey, value: unknown): () => void {
  const own = Object.getOwnPropertyDescriptor(owner, key);
  let isPending = true;
  const putBack = (): void => {
    if (isPending && own) Reflect.defineProperty(owner, key, own);
    else if (isPending) Reflect.deleteProperty(owner, key);
    isPending = false;
  };
  Reflect.defineProperty(owner, key, { get: () => (putBack(), value), configurable: true });
  return putBack;
}

/** The patches that are in place while anything captures. */
export class Patches {
  private readonly undos: (() => void)[] = [];
  private readonly patched = new WeakSet<object>();
  /** For each method that is locked, what instrumented code is to call in its place. */
  readonly unplaced = new WeakMap<object, AnyFunction>();

  /** True the first time it is asked about `owner`. */
  claim(owner: object): boolean {
    return !this.patched.has(owner) && Boolean(this.patched.add(owner));
  }

  /** A spy or a replacement of the method still comes first. */
  method(owner: object, key: PropertyKey, make: (real: AnyFunction) => AnyFunction): void {
    const real = attempt((): unknown => Reflect.get(owner, key));
    if (!isFunction(real)) return;
    const undo = attempt(() => internals.divert(owner, key, make));
    if (undo) return this.add(undo);
    const body = make(real);
    // A proxy, so that a mock beneath it is still a mock.
    this.unplaced.set(
      real,
      new Proxy(real, { apply: (_, self, args): unknown => Reflect.apply(body, self, args) }),
    );
  }

  add(undo: () => void): void {
    this.undos.push(undo);
  }

  remove(): void {
    for (const undo of this.undos.splice(0)) undo();
  }
}
