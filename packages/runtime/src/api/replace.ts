import { undisturbed } from '../support/bookkeeping';
import type { Indirection, IndirectionTaking } from '../mocks/types';
import type { ReplaceOptions } from '../targets/model';
import type { WholeOrPart } from '../targets/partial';
import type { HiddenKey, HiddenMember, ResultOf } from '../targets/types';
import type {
  Body,
  CallOf,
  FunctionOf,
  Id,
  MemberKey,
  MemberOf,
  Target,
  WrapBody,
} from '../targets/types';
import { setBody } from './set-body';

/* eslint-disable @typescript-eslint/no-explicit-any -- an unknown result takes any value, and a free function any `this` */
type Settable<Result> = unknown extends Result ? any : WholeOrPart<Result>;
type On<F, Owner = any> = IndirectionTaking<Settable<ResultOf<F>>, CallOf<F>, Body<F, Owner>>;
/* eslint-enable @typescript-eslint/no-explicit-any */

/**
 * Runs `body` in place of a function or constructor, until the context ends. Without a body, it gives
 * the empty value of its return type.
 */
export function replace<F extends Target>(target: F, options?: Required<ReplaceOptions>): On<F>;
export function replace<Key extends Id>(id: Key): On<FunctionOf<Key>>;
export function replace<Owner extends object, Key extends string>(
  owner: Owner,
  key: Key & HiddenKey<Owner, Key>,
  options?: Required<ReplaceOptions>,
): On<HiddenMember<Owner, Key>, Owner>;
export function replace<Owner extends object, Key extends MemberKey<Owner>>(
  owner: Owner,
  key: Key,
  options?: Required<ReplaceOptions>,
): On<MemberOf<Owner, Key>, Owner>;
export function replace<F extends Target>(
  target: F,
  body: NoInfer<Body<F>>,
  options?: ReplaceOptions,
): On<F>;
export function replace<Key extends Id>(
  id: Key,
  body: NoInfer<Body<FunctionOf<Key>>>,
): On<FunctionOf<Key>>;
export function replace<Owner extends object, Key extends string>(
  owner: Owner,
  key: Key & HiddenKey<Owner, Key>,
  body: NoInfer<Body<HiddenMember<Owner, Key>, Owner>>,
  options?: ReplaceOptions,
): On<HiddenMember<Owner, Key>, Owner>;
export function replace<Owner extends object, Key extends MemberKey<Owner>>(
  owner: Owner,
  key: Key,
  body: NoInfer<Body<MemberOf<Owner, Key>, Owner>>,
  options?: ReplaceOptions,
): On<MemberOf<Owner, Key>, Owner>;
export function replace(...args: unknown[]): Indirection {
  return undisturbed(() => setBody('replace', args));
}

/** As `replace`, but `body` gets the real function as its first argument. */
export function wrap<F extends Target>(
  target: F,
  body: NoInfer<WrapBody<F>>,
  options?: ReplaceOptions,
): On<F>;
export function wrap<Key extends Id>(
  id: Key,
  body: NoInfer<WrapBody<FunctionOf<Key>>>,
): On<FunctionOf<Key>>;
export function wrap<Owner extends object, Key extends string>(
  owner: Owner,
  key: Key & HiddenKey<Owner, Key>,
  body: NoInfer<WrapBody<HiddenMember<Owner, Key>, Owner>>,
  options?: ReplaceOptions,
): On<HiddenMember<Owner, Key>, Owner>;
export function wrap<Owner extends object, Key extends MemberKey<Owner>>(
  owner: Owner,
  key: Key,
  body: NoInfer<WrapBody<MemberOf<Owner, Key>, Owner>>,
  options?: ReplaceOptions,
): On<MemberOf<Owner, Key>, Owner>;
export function wrap(...args: unknown[]): Indirection {
  return undisturbed(() => setBody('wrap', args));
}

/** Records calls and changes nothing. */
export function spy<F extends Target>(target: F, options?: ReplaceOptions): On<F>;
export function spy<Key extends Id>(id: Key): On<FunctionOf<Key>>;
export function spy<
  Owner extends object,
  Key extends keyof Owner & string,
  Access extends 'get' | 'set',
>(
  owner: Owner,
  key: Key,
  access: Access,
  options?: ReplaceOptions,
): On<MemberOf<Owner, `${Access} ${Key}`>, Owner>;
export function spy<Owner extends object, Key extends string>(
  owner: Owner,
  key: Key & HiddenKey<Owner, Key>,
  options?: ReplaceOptions,
): On<HiddenMember<Owner, Key>, Owner>;
export function spy<Owner extends object, Key extends MemberKey<Owner>>(
  owner: Owner,
  key: Key,
  options?: ReplaceOptions,
): On<MemberOf<Owner, Key>, Owner>;
export function spy(...args: unknown[]): Indirection {
  return undisturbed(() => setBody('spy', args));
}
