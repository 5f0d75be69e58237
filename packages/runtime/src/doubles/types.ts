// Each of these types is worked out only for the members that a test names, so a large `T` costs little.
import type { Call } from '../calls/call-record';
import type { Indirection } from '../mocks/types';
import type { AnyFunction } from '../protocol/hub';
import type { FakeOf, Part, PartOfBody, Whole } from '../targets/partial';
import type { ArgsOf, ResultOf } from '../targets/types';

type Mocked<F> = Indirection<Call<ArgsOf<F>, Part<ResultOf<F>>>, PartOfBody<F>>;

type Added<T> = 0 extends 1 & T
  ? T
  : T extends AnyFunction
    ? Mocked<T> & Members<T> & FakeOf<T>
    : T extends Whole | readonly unknown[]
      ? T
      : T extends object
        ? Members<T> & FakeOf<T>
        : T;

type Members<T> = { [Key in keyof T]-?: Added<T[Key]> };

/** A `T` whose functions, at any depth, are Indirections. */
export type Fake<T> = T & Added<T>;
