import type { AsyncLocalStorage } from 'node:async_hooks';
import { nodeModule } from '../support/platform';
import { isPromise, isThenable } from '../support/reflect';

type Hooks = typeof import('node:async_hooks') | undefined;

/** Carries a value through a function and all it awaits. */
export class Carrier<Value> {
  private storage: AsyncLocalStorage<Value> | undefined;
  /** The values in flight, oldest first. Without async context, the newest is the current one. */
  private readonly carried: Value[] = [];

  get current(): Value | undefined {
    if (this.carried.length === 0) return undefined;
    return this.storage ? this.storage.getStore() : this.carried[this.carried.length - 1];
  }

  /** False where the platform cannot tell two async flows apart. */
  get followsAwaits(): boolean {
    const hooks = this.storage ? undefined : (nodeModule('async_hooks') as Hooks);
    if (hooks) this.storage = new hooks.AsyncLocalStorage();
    return this.storage !== undefined;
  }

  /** Keeps `value` in flight, for calls of `within`, until the returned function is called. */
  hold(value: Value): () => void {
    this.carried.push(value);
    return () => {
      this.carried.splice(this.carried.lastIndexOf(value), 1);
      // While a storage is enabled, every promise of the process is slower.
      if (this.carried.length === 0) this.storage?.disable();
    };
  }

  /** Runs `fn` with `value` current, and calls `settled` once its result has settled. */
  carry<Result>(value: Value, fn: () => Result, settled: (failed: boolean) => void): Result {
    const release = this.hold(value);
    const finish = (failed: boolean): void => {
      release();
      settled(failed);
    };
    const storage = this.followsAwaits ? this.storage : undefined;
    let result: Result;
    try {
      result = storage ? storage.run(value, fn) : fn();
    } catch (error) {
      finish(true);
      throw error;
    }
    if (!isThenable(result)) {
      finish(false);
      return result;
    }
    // A lazy thenable, such as a query builder, starts its work when it is awaited.
    const promise = isPromise(result) ? result : this.within(value, () => Promise.resolve(result));
    return promise.then(
      (outcome) => (finish(false), outcome),
      (error: unknown) => {
        finish(true);
        throw error;
      },
    ) as Result;
  }

  /** A cheaper `carry`, for use inside one or while a value is held. */
  within<Result>(value: Value, fn: () => Result): Result {
    if (this.storage) return this.storage.run(value, fn);
    this.carried.push(value);
    try {
      return fn();
    } finally {
      this.carried.splice(this.carried.lastIndexOf(value), 1);
    }
  }
}
