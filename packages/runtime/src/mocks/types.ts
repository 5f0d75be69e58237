/* eslint-disable @typescript-eslint/no-explicit-any -- so that an Indirection fits the runners' own types */
import type { Call } from '../calls/call-record';
import type { MockState } from '../calls/recorder';
import type { Restorable } from '../support/restorable';

type ArgsIn<Recorded> = Recorded extends { args: infer Args extends unknown[] }
  ? unknown[] extends Args
    ? any
    : Args
  : any;
type ResultIn<Recorded> =
  Recorded extends Call<any, infer Result> ? (unknown extends Result ? any : Result) : any;

type Resolved<Result> = unknown extends Result
  ? any
  : Result extends PromiseLike<infer Value>
    ? Value | Result
    : never;
type Rejected<Result> = unknown extends Result
  ? unknown
  : Result extends PromiseLike<unknown>
    ? unknown
    : never;

/** `Result` is what the target returns, and `Given` a body for it. */
export interface Setters<Result, Given> {
  mockImplementation(body?: Given): this;
  mockImplementationOnce(body: Given): this;
  mockReturnValue(value: Result): this;
  mockReturnValueOnce(value: Result): this;
  mockResolvedValue(value: Resolved<Result>): this;
  mockResolvedValueOnce(value: Resolved<Result>): this;
  mockRejectedValue(error: Rejected<Result>): this;
  mockRejectedValueOnce(error: Rejected<Result>): this;
  mockThrow(error: unknown): this;
  mockThrowOnce(error: unknown): this;
  mockReturnThis(): this;
}

/** Any part of a value may be a matcher, such as `expect.any(Number)`. */
type Expected<Value> =
  | Value
  | { asymmetricMatch(other: any): boolean }
  | (Value extends object ? { [Key in keyof Value]: Expected<Value[Key]> } : never);

interface Mock<Args extends unknown[], Result, Given, Settable> extends Setters<Settable, Given> {
  readonly _isMockFunction: true;
  readonly _protoImpl: any;
  readonly mock: MockState<Args, Result>;
  /** The same setters, for the calls whose arguments match. */
  calledWith(...args: { [At in keyof Args]: Expected<Args[At]> }): Setters<Settable, Given>;
  /** Jest's name for `calledWith`. */
  whenCalledWith(...args: any[]): any;
  withImplementation(body: Given, during: () => unknown): any;
  getMockImplementation(): any;
  mockName(name: string): this;
  getMockName(): string;
  /** Forgets the calls. */
  mockClear(): this;
  /** Forgets the calls, and what the mock methods have set. */
  mockReset(): this;
  /** The same as `restore`. */
  mockRestore(): void;
}

/** As `Indirection`, but its setters take a `Settable` for a result. */
export type IndirectionTaking<Settable, Recorded, Given> = Restorable & {
  readonly calls: Recorded[];
} & Mock<ArgsIn<Recorded>, ResultIn<Recorded>, Given, Settable>;

/** A live setting, with the methods of a Jest mock. Jest's and Vitest's call matchers accept it. */
export type Indirection<Recorded = Call, Given = any> = Restorable & {
  readonly calls: Recorded[];
} & Mock<ArgsIn<Recorded>, ResultIn<Recorded>, Given, ResultIn<Recorded>>;
