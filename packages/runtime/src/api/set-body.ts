// What `replace`, `wrap` and `spy` share.
import type { Action, Aim, GuardSite } from '../calls/model';
import { Recorder } from '../calls/recorder';
import { addRule } from '../calls/rules';
import { doubtUnused, type Subject } from '../contexts/doubts';
import { expectFunction } from '../contexts/isolate';
import { reportRealRequests } from '../externals/fetch';
import { knownOrigin } from '../externals/origins';
import { unpatched } from '../externals/patch';
import { lendMockMethods, rememberRule } from '../mocks/by-target';
import { toIndirection } from '../mocks/indirection';
import type { Indirection } from '../mocks/types';
import { guardOf, siteOf, variableHolding } from '../calls/loads';
import type { AnyFunction } from '../protocol/hub';
import { IndirectionsError } from '../support/errors';
import { preview, quote } from '../support/preview';
import { isFunction, isObject, nameOf, unwrapInterop } from '../support/reflect';
import { asComponent, asFunction } from '../targets/classify';
import { findMember, type Property } from '../targets/members';
import type { ReplaceOptions, Target, TargetOf } from '../targets/model';
import { aimAt } from '../targets/resolve';
import { keepClockWhole } from './clock';
import { everywhereHint } from './everywhere-hint';
import { checkKeys } from '../support/options';
import { namesPassedAt } from '../support/written';

type Kind = 'replace' | 'wrap' | 'spy';

const isKey = (value: unknown): value is PropertyKey =>
  ['string', 'symbol', 'number'].includes(typeof value);

function refuseStatics(site: GuardSite): void {
  if (site.kind !== 'static') return;
  throw new IndirectionsError(
    `${quote(site.id)} cannot be wrapped: static initialisers are no function to call. Use replace or spy.`,
  );
}

function asTarget(kind: Kind, target: unknown, options: ReplaceOptions): Target {
  if (isFunction(target)) return asFunction(target, options);
  if (typeof target === 'string')
    return {
      kind: 'id',
      id: target,
      ...options,
      verify: kind === 'wrap' ? refuseStatics : undefined,
    };
  const component = asComponent(target);
  if (component) return component;
  throw new IndirectionsError(
    `The target of ${kind} is not a function but ${preview(target)}. Pass a function, a class, ` +
      'a memo or forwardRef component, an owner and a key, or an id.',
  );
}

function asMember(
  kind: Kind,
  owner: unknown,
  key: PropertyKey,
  { everywhere }: ReplaceOptions,
): TargetOf<'member'> {
  if (isObject(owner))
    return {
      kind: 'member',
      owner: isFunction(owner) ? unpatched(owner) : unwrapInterop(owner),
      key,
      everywhere,
    };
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
  const [options = {}] = rest as ReplaceOptions[];
  checkKeys(kind, options, ['everywhere']);
  return { target, key, action, options };
}

/** The property that the request names, where it names a member. */
const propertyOf = ({ target, key }: Request): Property | undefined =>
  key === undefined ? undefined : findMember(unwrapInterop(target as object), key);

const EVERYWHERE_FETCH_HINT =
  'An SDK that uses node:http, or a dispatcher of its own, gets past it. Replace the method of the SDK.';

/** A library's class may be minified or have no name, so its member is named as the test wrote it. */
function writtenName({ key }: Request, origin: Error): string | undefined {
  const [name] = namesPassedAt(origin);
  return name === undefined || key === undefined ? name : `${name}.${String(key)}`;
}

function aimsOf(kind: Kind, { target, key, options }: Request, origin: Error): Aim[] {
  if (key === undefined) return aimAt(asTarget(kind, target, options));
  const ownerName = (): string | undefined => namesPassedAt(origin)[0];
  return aimAt({ ...asMember(kind, target, key, options), ownerName });
}

export function setBody(kind: Kind, args: unknown[]): Indirection {
  const origin = new Error();
  const request = readRequest(kind, args);
  const { target, key, action, options } = request;
  const aims = aimsOf(kind, request, origin);
  const { rule, restore } = addRule(action, aims, { recorder: new Recorder() });
  const place = propertyOf(request);
  const fn = key === undefined ? target : place?.fn;
  const name = String(key ?? (typeof target === 'string' ? target : nameOf(target))) || kind;
  const variable = isFunction(fn) && guardOf(fn)?.closure ? variableHolding(fn) : undefined;
  const id = variable
    ? `${variable.module.path}:${variable.name}`
    : (siteOf(fn)?.id ?? aims[0]?.site?.id ?? name);
  const [firstSite] = rule.sites;
  const real = firstSite?.real;
  const isRoutedOnly =
    real !== undefined && !options.everywhere && [...rule.sites].every((site) => site.isExternal);
  const subject: Subject = {
    id,
    shown: () =>
      real && !id.includes(':') && !knownOrigin(real) ? writtenName(request, origin) : undefined,
    hint() {
      if (isRoutedOnly) return everywhereHint(rule, real, origin);
      return id === 'fetch' ? EVERYWHERE_FETCH_HINT : undefined;
    },
  };
  if ('body' in action) {
    let isUsed = false;
    action.onUse = () => void (isUsed = true);
    doubtUnused(subject, kind, () => !isUsed && !rule.answers);
  }
  function onFirstBody(): void {
    if (options.everywhere) keepClockWhole(rule);
    if (isRoutedOnly && id === 'fetch') rule.watches.push(reportRealRequests(firstSite!));
  }
  if (kind !== 'spy') onFirstBody();
  const owner = key === undefined ? undefined : target;
  const indirection = toIndirection(rule, restore, {
    ...subject,
    name,
    origin,
    owner,
    place,
    onFirstBody: kind === 'spy' ? onFirstBody : undefined,
  });
  rememberRule(rule);
  if (kind === 'spy' && owner && isFunction(fn)) lendMockMethods(fn, rule);
  return indirection;
}
