import { undisturbed } from '../calls/choose';
import type { Action, Aim, GuardSite } from '../calls/model';
import { Recorder, toIndirection, type Indirection } from '../calls/recorder';
import { addRule } from '../calls/rules';
import { expectFunction } from '../contexts/isolate';
import { unpatched } from '../externals/patch';
import type { AnyFunction } from '../protocol';
import { IndirectionsError } from '../support/errors';
import { preview, quote } from '../support/preview';
import { isFunction, isObject, nameOf, unwrapInterop } from '../support/reflect';
import { aimAtId } from '../targets/by-id';
import { aimAtMember } from '../targets/by-member';
import { aimAtComponent, aimAtFunction, type ReplaceOptions } from '../targets/by-value';
import type { HiddenKey, HiddenMember } from '../types';
import type { Body, CallOf, FunctionOf, Id, MemberKey, MemberOf, Target, WrapBody } from '../types';
import { keepClockWhole } from './clock';
import { readOptions } from './options';

type Kind = 'replace' | 'wrap' | 'spy';

const isKey = (value: unknown): value is PropertyKey =>
  ['string', 'symbol', 'number'].includes(typeof value);

function refuseStatics(site: GuardSite): void {
  if (site.kind !== 'static') return;
  throw new IndirectionsError(
    `${quote(site.id)} cannot be wrapped: static initialisers are no function to call. Use replace or spy.`,
  );
}

function aimAtTarget(kind: Kind, target: unknown, options: ReplaceOptions): Aim[] {
  if (isFunction(target)) return aimAtFunction(target, options);
  if (typeof target === 'string') {
    return aimAtId(target, kind === 'wrap' ? refuseStatics : undefined);
  }
  const component = aimAtComponent(target);
  if (component) return component;
  throw new IndirectionsError(
    `The target of ${kind} is not a function but ${preview(target)}. Pass a function, a class, ` +
      'a memo or forwardRef component, an owner and a key, or an id.',
  );
}

function aimAtOwner(kind: Kind, owner: unknown, key: PropertyKey, options: ReplaceOptions): Aim[] {
  if (isObject(owner))
    return aimAtMember(isFunction(owner) ? unpatched(owner) : unwrapInterop(owner), key, options);
  throw new IndirectionsError(
    `${kind}(owner, key) needs an object or a class as the owner, but got ${preview(owner)}.`,
  );
}

function redirect(kind: Kind, [target, ...rest]: unknown[]): Indirection {
  const key =
    isKey(rest[0]) && typeof target !== 'string' && (kind === 'spy' || rest.length > 1)
      ? (rest.shift() as PropertyKey)
      : undefined;
  const body = (kind === 'spy' ? undefined : rest.shift()) as AnyFunction;
  if (kind !== 'spy') expectFunction(body, `The body of ${kind}`);
  const options = readOptions(kind, rest[0], 'everywhere') as ReplaceOptions;
  const aims =
    key === undefined ? aimAtTarget(kind, target, options) : aimAtOwner(kind, target, key, options);
  const action: Action = kind === 'spy' ? { kind } : { kind, body };
  const recorder = new Recorder(false);
  const { rule, restore } = addRule(action, aims, { recorder });
  if (options.everywhere && kind !== 'spy') keepClockWhole(rule);
  const name = key ?? (typeof target === 'string' ? target : nameOf(target));
  return toIndirection(recorder, String(name) || kind, restore);
}

/** Runs `body` in place of a function or constructor, until the context ends. */
export function replace<F extends Target>(
  target: F,
  body: NoInfer<Body<F>>,
  options?: ReplaceOptions,
): Indirection<CallOf<F>>;
export function replace<Key extends Id>(
  id: Key,
  body: NoInfer<Body<FunctionOf<Key>>>,
): Indirection<CallOf<FunctionOf<Key>>>;
export function replace<Owner extends object, Key extends string>(
  owner: Owner,
  key: Key & HiddenKey<Owner, Key>,
  body: NoInfer<Body<HiddenMember<Owner, Key>, Owner>>,
  options?: ReplaceOptions,
): Indirection<CallOf<HiddenMember<Owner, Key>>>;
export function replace<Owner extends object, Key extends MemberKey<Owner>>(
  owner: Owner,
  key: Key,
  body: NoInfer<Body<MemberOf<Owner, Key>, Owner>>,
  options?: ReplaceOptions,
): Indirection<CallOf<MemberOf<Owner, Key>>>;
export function replace(...args: unknown[]): Indirection {
  return undisturbed(() => redirect('replace', args));
}

/** As `replace`, but `body` gets the real function as its first argument. */
export function wrap<F extends Target>(
  target: F,
  body: NoInfer<WrapBody<F>>,
  options?: ReplaceOptions,
): Indirection<CallOf<F>>;
export function wrap<Key extends Id>(
  id: Key,
  body: NoInfer<WrapBody<FunctionOf<Key>>>,
): Indirection<CallOf<FunctionOf<Key>>>;
export function wrap<Owner extends object, Key extends string>(
  owner: Owner,
  key: Key & HiddenKey<Owner, Key>,
  body: NoInfer<WrapBody<HiddenMember<Owner, Key>, Owner>>,
  options?: ReplaceOptions,
): Indirection<CallOf<HiddenMember<Owner, Key>>>;
export function wrap<Owner extends object, Key extends MemberKey<Owner>>(
  owner: Owner,
  key: Key,
  body: NoInfer<WrapBody<MemberOf<Owner, Key>, Owner>>,
  options?: ReplaceOptions,
): Indirection<CallOf<MemberOf<Owner, Key>>>;
export function wrap(...args: unknown[]): Indirection {
  return undisturbed(() => redirect('wrap', args));
}

/** Records calls and changes nothing. */
export function spy<F extends Target>(target: F, options?: ReplaceOptions): Indirection<CallOf<F>>;
export function spy<Key extends Id>(id: Key): Indirection<CallOf<FunctionOf<Key>>>;
export function spy<Owner extends object, Key extends string>(
  owner: Owner,
  key: Key & HiddenKey<Owner, Key>,
  options?: ReplaceOptions,
): Indirection<CallOf<HiddenMember<Owner, Key>>>;
export function spy<Owner extends object, Key extends MemberKey<Owner>>(
  owner: Owner,
  key: Key,
  options?: ReplaceOptions,
): Indirection<CallOf<MemberOf<Owner, Key>>>;
export function spy(...args: unknown[]): Indirection {
  return undisturbed(() => redirect('spy', args));
}
