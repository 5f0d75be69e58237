// How the types of bodies, keys and calls follow from a target.
/* eslint-disable @typescript-eslint/no-explicit-any -- what has no known type accepts any use */
import type { Call } from '../calls/call-record';
import type { AnyFunction } from '../protocol/hub';
import type { WholeOrPart } from './partial';

export type { DefaultCall } from '../calls/call-record';

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-namespace --
   The file that `indirections types` writes merges into these. They are global so that the
   ES module and the CommonJS declarations both see it. */
declare global {
  namespace Indirections {
    /** The type of each function, by id. */
    interface Ids {}
    /** The type of each module-level name, by id. */
    interface Values {}
  }
}

type Ids = Indirections.Ids;
type Values = Indirections.Values;

/* eslint-disable @typescript-eslint/no-duplicate-type-constituents, @typescript-eslint/no-redundant-type-constituents --
   They are alike only while they are empty. */
type Listed<Table> = [keyof Ids | keyof Values] extends [never] ? string : keyof Table & string;
/** A variable has an id too, where it turns out to hold a function. */
export type Id = Listed<Ids> | Listed<Values>;
export type ValueId = Id;

type Lookup<Table, Key, Otherwise> = Key extends keyof Table ? Table[Key] : Otherwise;
export type ValueOf<Key> = Lookup<Values, Key, Lookup<Ids, Key, any>>;

export type AnyClass = abstract new (...args: any[]) => any;
export type Target = AnyFunction | AnyClass | { prototype: object; name: string };
export type FunctionOf<Key> = Lookup<Ids, Key, Lookup<Values, Key, AnyFunction>>;

export type Scope = string | object | readonly (string | object)[];

/** A selector with wildcards, or without a name, is checked when it runs. Any other is an id. */
export type Checked<Given> = Given extends `${string}*${string}`
  ? Given
  : Given extends `${string}:${string}`
    ? Id
    : Given extends readonly unknown[]
      ? { [Index in keyof Given]: Checked<Given[Index]> }
      : Given;

interface Signature<Args = any[], Result = any> {
  args: Args;
  result: Result;
}

// Inference sees only the last overload, so the last six are asked for by position.
type CallSignatures<F> = F extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
  (...args: infer A5): infer R5;
  (...args: infer A6): infer R6;
}
  ? Signature<A1 | A2 | A3 | A4 | A5 | A6, R1 | R2 | R3 | R4 | R5 | R6>
  : // A generic function whose parameters depend on its type parameter, as Prisma's do, fits no list of overloads.
    F extends (...args: infer Args) => infer Result
    ? Signature<Args, Result>
    : Signature;

type ConstructSignatures<F> = F extends {
  new (...args: infer A1): any;
  new (...args: infer A2): any;
  new (...args: infer A3): any;
  new (...args: infer A4): infer Instance;
}
  ? Signature<A1 | A2 | A3 | A4, Instance>
  : F extends abstract new (...args: infer Args) => infer Instance
    ? Signature<Args, Instance>
    : Signature<any[], Lookup<F, 'prototype', any>>;

type IsClass<F> = 0 extends 1 & F
  ? false
  : F extends AnyClass
    ? true
    : F extends AnyFunction
      ? false
      : true;
type SignatureOf<F> = 0 extends 1 & F
  ? Signature
  : IsClass<F> extends true
    ? ConstructSignatures<F>
    : CallSignatures<F>;
export type ArgsOf<F> = Extract<SignatureOf<F>['args'], unknown[]>;
export type ResultOf<F> = SignatureOf<F>['result'];

type ArgumentAt<Args extends unknown[], At extends number> = Args extends unknown
  ? `${At}` extends keyof Args
    ? Args[At]
    : number extends Args['length']
      ? Args[number]
      : undefined
  : never;

type IsMixed<Value> = 0 extends 1 & Value
  ? false
  : [Extract<Value, AnyFunction>] extends [never]
    ? false
    : [Exclude<Value, AnyFunction | undefined>] extends [never]
      ? false
      : true;

type LaterAt<Args extends unknown[], At extends number> =
  IsMixed<ArgumentAt<Args, At>> extends true ? any : ArgumentAt<Args, At>;

/** Where one overload starts with a callback and another with a value, as in `$transaction`, a body could not call their union. */
type Joined<Args extends unknown[]> =
  IsMixed<ArgumentAt<Args, 0>> extends true
    ? [Differing<Args>] extends [never]
      ? Args
      : [any, LaterAt<Args, 1>, LaterAt<Args, 2>, ...any[]]
    : Args;

type Differing<Args, All = Args> = Args extends unknown
  ? [All] extends [Args]
    ? never
    : Args
  : never;

export type BodyArgsOf<F> = Joined<ArgsOf<F>>;

type ReceiverOf<F, Owner> =
  IsClass<F> extends true
    ? ResultOf<F>
    : unknown extends ThisParameterType<F>
      ? Owner
      : ThisParameterType<F>;

type BodyResult<F> =
  IsClass<F> extends true
    ? WholeOrPart<ResultOf<F>> | Partial<ResultOf<F>> | void
    : [ResultOf<F>] extends [never]
      ? void
      : ResultOf<F> extends Generator<infer Item, any, any>
        ? Iterable<Item>
        : ResultOf<F> extends AsyncGenerator<infer Item, any, any>
          ? AsyncIterable<Item> | Iterable<Item>
          : WholeOrPart<ResultOf<F>> | WholeOrPart<Awaited<ResultOf<F>>>;

export type Body<F, Owner = any> =
  | ((this: ReceiverOf<F, Owner>, ...args: ArgsOf<F>) => BodyResult<F>)
  | (IsClass<F> extends true ? new (...args: ArgsOf<F>) => Partial<ResultOf<F>> : never);

export type WrapBody<F, Owner = any> = (
  this: ReceiverOf<F, Owner>,
  original: (...args: ArgsOf<F>) => ResultOf<F>,
  ...args: ArgsOf<F>
) => BodyResult<F>;

export type CallOf<F> = Call<ArgsOf<F>, ResultOf<F>>;

type MethodKey<Owner> = {
  [Key in keyof Owner]-?: NonNullable<Owner[Key]> extends AnyFunction | AnyClass ? Key : never;
}[keyof Owner];

/** The type system does not see `#private` members, so any such key is accepted. */
export type MemberKey<Owner> =
  | MethodKey<Owner>
  | `${'get' | 'set'} ${keyof Owner & string}`
  | `${'' | 'get ' | 'set '}#${string}`;

/** `Key`, where it names a `private` or `protected` member. Those make an object unlike one that has them public. */
export type HiddenKey<Owner, Key extends string> = Key extends keyof Owner
  ? never
  : [Owner] extends [Owner & Partial<Record<Key, unknown>>]
    ? never
    : Key;

export type HiddenMember<Owner, Key extends string> = NonNullable<
  (Owner & Record<string, unknown>)[Key]
>;

export type MemberOf<Owner, Key> = Key extends keyof Owner
  ? NonNullable<Owner[Key]>
  : Key extends `get ${infer Name extends keyof Owner & string}`
    ? () => Owner[Name]
    : Key extends `set ${infer Name extends keyof Owner & string}`
      ? (value: Owner[Name]) => void
      : AnyFunction;
