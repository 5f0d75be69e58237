/* eslint-disable @typescript-eslint/no-explicit-any -- a pattern for any function */
// What a test may give in place of a whole value: only the members that the code reads.
import type { AnyFunction } from '../protocol/hub';
import type { AnyClass, BodyArgsOf, ResultOf } from './types';

/** What is given whole or not at all. */
export type Whole =
  Date | RegExp | ReadonlyMap<any, any> | ReadonlySet<any> | ArrayBufferView | AnyClass;

type PartOfMembers<T, IsBesideWhole> = { [Key in keyof T]?: Part<T[Key], IsBesideWhole> };

/** A mapped type would be worked out at once, and never end for a type that holds a list of itself. */
type PartOfList<T extends readonly unknown[], IsBesideWhole> = T[number][] extends T
  ? T extends unknown[]
    ? Part<T[number], IsBesideWhole>[]
    : readonly Part<T[number], IsBesideWhole>[]
  : { [At in keyof T]: Part<T[At], IsBesideWhole> };

/** A query builder may be a promise too. */
type PartOfPromise<T, Value, IsBesideWhole> =
  | PromiseLike<Part<Value, IsBesideWhole>>
  | (Promise<Value> extends T ? never : PartOfMembers<T, IsBesideWhole> | FakeOf<T>);

export type PartOfBody<F> = (
  ...args: BodyArgsOf<F>
) => [ResultOf<F>] extends [never] ? void : Part<ResultOf<F>>;

declare const STANDS_FOR: unique symbol;

/** What a fake's type has, and no value. `T` itself beside a part of it would leave a generic member's parameters without types. */
export interface FakeOf<T> {
  /** Optional, so that plain data can still be assigned to a fake's member. */
  readonly [STANDS_FOR]?: T;
}

/** In a union, a function's parameters get types only where all members agree on them. So a generic or overloaded one stays as it is. */
type PartOfPlainFunction<F extends AnyFunction> = ((
  ...args: Parameters<F>
) => ReturnType<F>) extends F
  ? (...args: Parameters<F>) => WholeOrPart<ReturnType<F>>
  : F;

/** A part of `T`, at any depth. */
export type Part<T, IsBesideWhole = false> = unknown extends T
  ? T
  : T extends Whole
    ? T
    : T extends AnyFunction
      ? IsBesideWhole extends true
        ? PartOfPlainFunction<T>
        : PartOfBody<T> | FakeOf<T> | ([keyof T] extends [never] ? never : PartOfMembers<T, false>)
      : T extends PromiseLike<infer Value>
        ? PartOfPromise<T, Value, IsBesideWhole>
        : T extends readonly unknown[]
          ? PartOfList<T, IsBesideWhole>
          : T extends object
            ? PartOfMembers<T, IsBesideWhole> | FakeOf<T>
            : T;

/** For a real function's result. */
export type WholeOrPart<T> = T | Part<T, true>;
