// What `replace`, `wrap` and `spy` share.
import type { Action, Aim, GuardSite } from '../calls/model';
import { Recorder } from '../calls/recorder';
import { addRule } from '../calls/rules';
import { doubtUnused } from '../contexts/doubts';
import { expectFunction } from '../contexts/isolate';
import { patchBehind, unpatched } from '../externals/patch';
import { knownExternalSite } from '../externals/route';
import { lendMockMethods, rememberRule } from '../mocks/by-target';
import { toIndirection } from '../mocks/indirection';
import type { Indirection } from '../mocks/types';
import { siteOf } from '../modules';
import type { AnyFunction } from '../protocol';
import { IndirectionsError } from '../support/errors';
import { preview, quote } from '../support/preview';
import { isFunction, isObject, nameOf, unwrapInterop } from '../support/reflect';
import { aimAtId } from '../targets/by-id';
import { aimAtMember } from '../targets/by-member';
import { aimAtComponent, aimAtFunction, type ReplaceOptions } from '../targets/by-value';
import { findMember } from '../targets/members';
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

interface Request {
  target: unknown;
  key: PropertyKey | undefined;
  action: Action;
  options: ReplaceOptions;
}

/** In `replace(fn, 5)`, the 5 is a mistaken body and no key. */
const mayHave = (target: unknown, key: PropertyKey): boolean =>
  !isFunction(target) || key in target || /^(?:#|[gs]et )/.test(String(key));

function readRequest(kind: Kind, [target, ...rest]: unknown[]): Request {
  const hasKey =
    isKey(rest[0]) &&
    typeof target !== 'string' &&
    (kind === 'spy' || rest.length > 1 || (kind === 'replace' && mayHave(target, rest[0])));
  let key = hasKey ? (rest.shift() as PropertyKey) : undefined;
  // As in `jest.spyOn(owner, key, 'get')`.
  if (hasKey && kind === 'spy' && (rest[0] === 'get' || rest[0] === 'set'))
    key = `${rest.shift() as string} ${String(key)}`;
  const isOptions = typeof rest[0] === 'object' && rest[0] !== null && 'everywhere' in rest[0];
  const hasBody = kind === 'wrap' || (kind === 'replace' && rest.length > 0 && !isOptions);
  const body = hasBody ? (rest.shift() as AnyFunction) : undefined;
  if (hasBody) expectFunction(body, `The body of ${kind}`);
  const action: Action =
    kind === 'spy' ? { kind } : body ? { kind, body, onUse: undefined } : { kind: 'empty' };
  return { target, key, action, options: readOptions(kind, rest[0], 'everywhere') };
}

/** The function that the request names, where it names one by value. */
const functionOf = ({ target, key }: Request): unknown =>
  key === undefined ? target : findMember(unwrapInterop(target as object), key)?.fn;

export function setBody(kind: Kind, args: unknown[]): Indirection {
  const request = readRequest(kind, args);
  const { target, key, action, options } = request;
  const aims =
    key === undefined ? aimAtTarget(kind, target, options) : aimAtOwner(kind, target, key, options);
  const { rule, restore } = addRule(action, aims, { recorder: new Recorder(false) });
  const fn = functionOf(request);
  const name = String(key ?? (typeof target === 'string' ? target : nameOf(target))) || kind;
  const id = siteOf(fn)?.id ?? aims[0]?.site?.id ?? name;
  const isRoutedOnly =
    isFunction(fn) &&
    !patchBehind(fn) &&
    aims[0]?.site !== undefined &&
    aims[0].site === knownExternalSite(fn) &&
    !options.everywhere;
  if ('body' in action) {
    let isUsed = false;
    action.onUse = () => void (isUsed = true);
    doubtUnused({ id, isRoutedOnly }, kind, () => !isUsed && !rule.answers);
  }
  const linkClock = (): void => void (options.everywhere && keepClockWhole(rule));
  if (kind !== 'spy') linkClock();
  const owner = key === undefined ? undefined : target;
  const indirection = toIndirection(rule, restore, {
    name,
    id,
    isRoutedOnly,
    owner,
    onFirstBody: kind === 'spy' ? linkClock : undefined,
  });
  rememberRule(rule);
  if (kind === 'spy' && owner && isFunction(fn)) lendMockMethods(fn, rule);
  return indirection;
}
