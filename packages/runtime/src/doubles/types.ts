/* eslint-disable @typescript-eslint/no-explicit-any -- a pattern for any function */
// Each of these types is worked out only for the members that a test names, so a large `T` costs little.
import type { Call } from '../calls/call-record';
import type { Indirection } from '../mocks/types';
import type { AnyFunction } from '../protocol/hub';
import type { AnyClass, ArgsOf, ResultOf } from '../targets/types';

/** What is given whole or not at all. */
type Whole = Date | RegExp | ReadonlyMap<any, any> | ReadonlySet<any> | ArrayBufferView | AnyClass;

type PartOfMembers<T> = { [Key in keyof T]?: Part<T[Key]> };

/** A query builder may be a promise too. */
type PartOfPromise<T, Value> =
  PromiseLike<Part<Value>> | (Promise<Value> extends T ? never : PartOfMembers<T>);

type PartOfBody<F> = (
  ...args: ArgsOf<F>
) => [ResultOf<F>] extends [never] ? void : Part<ResultOf<F>>;

/** A part of `T`, at any depth. */
export type Part<T> = unknown extends T
  ? T
  : T extends Whole
    ? T
    : T extends AnyFunction
      ? PartOfBody<T> | ([keyof T] extends [never] ? never : PartOfMembers<T>)
      : T extends PromiseLike<infer Value>
        ? PartOfPromise<T, Value>
        : T extends readonly unknown[]
          ? { [At in keyof T]: Part<T[At]> }
          : T extends object
            ? PartOfMembers<T>
            : T;

type Mocked<F> = Indirection<Call<ArgsOf<F>, Part<ResultOf<F>>>, PartOfBody<F>>;

type Added<T> = 0 extends 1 & T
  ? T
  : T extends AnyFunction
    ? Mocked<T> & Members<T>
    : T extends Whole | readonly unknown[]
      ? T
      : T extends object
        ? Members<T>
        : T;

type Members<T> = { [Key in keyof T]-?: Added<T[Key]> };

/** A `T` whose functions, at any depth, are Indirections. */
export type Fake<T> = T & Added<T>;
