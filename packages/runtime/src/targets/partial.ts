/* eslint-disable @typescript-eslint/no-explicit-any -- a pattern for any function */
// What a test may give in place of a whole value: only the members that the code reads.
import type { AnyFunction } from '../protocol/hub';
import type { AnyClass, ArgsOf, BodyArgsOf, ResultOf } from './types';

/** What is given whole or not at all. */
export type Whole =
  Date | RegExp | ReadonlyMap<any, any> | ReadonlySet<any> | ArrayBufferView | AnyClass;

type PartOfMembers<T> = { [Key in keyof T]?: Part<T[Key]> };

/** A mapped type would be worked out at once, and never end for a type that holds a list of itself. */
type PartOfList<T extends readonly unknown[]> = T[number][] extends T
  ? T extends unknown[]
    ? Part<T[number]>[]
    : readonly Part<T[number]>[]
  : { [At in keyof T]: Part<T[At]> };

/** A query builder may be a promise too. */
type PartOfPromise<T, Value> =
  PromiseLike<Part<Value>> | (Promise<Value> extends T ? never : T | PartOfMembers<T>);

export type PartOfBody<F> = (
  ...args: BodyArgsOf<F>
) => [ResultOf<F>] extends [never] ? void : Part<ResultOf<F>>;

/** A fake of `F`, told by its calls. `F` itself beside `PartOfBody` would leave an overloaded member's parameters without types. */
interface FakeOf<F> {
  readonly _isMockFunction: true;
  readonly calls: { args: ArgsOf<F> }[];
}

/** A part of `T`, at any depth. A whole `T` fits too, though its members are generic or overloaded. */
export type Part<T> = unknown extends T
  ? T
  : T extends Whole
    ? T
    : T extends AnyFunction
      ? PartOfBody<T> | FakeOf<T> | ([keyof T] extends [never] ? never : PartOfMembers<T>)
      : T extends PromiseLike<infer Value>
        ? PartOfPromise<T, Value>
        : T extends readonly unknown[]
          ? PartOfList<T>
          : T extends object
            ? T | PartOfMembers<T>
            : T;
