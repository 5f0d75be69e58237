// Methods that no property shows, or none that can be patched, are caught by what they are called on.
import { Rank, type Aim } from '../calls/model';
import { packageOf } from '../calls/callers';
import { doubleBehind } from '../externals/fakes';
import { unpatched } from '../externals/patch';
import { keyIn } from '../externals/route';
import { externalSite } from '../externals/substitutes';
import type { Label } from '../calls/model';
import { siteOf } from '../calls/loads';
import { observeRoutes } from '../externals/observers';
import type { AnyFunction } from '../protocol/hub';
import { boundParts } from '../support/inspector';
import { isProxy } from '../support/platform';
import { attempt, builtInNameOf, isFunction, isNative, isObject } from '../support/reflect';
import { nameOf, ownPrototypeChainOf, ownValue } from '../support/reflect';
import { visibleMembers } from './members';
import { Resources } from './resources';
import type { Step, TargetOf } from './model';

type Test = (callee: AnyFunction, receiver: unknown, written: string) => boolean;

function watchCalls(
  rank: number,
  isWanted: Test,
  labelOf: (callee: AnyFunction, written: string) => Label,
): Aim {
  return {
    rank,
    watch: (found) =>
      observeRoutes((callee, receiver, written) => {
        const real = unpatched(callee);
        if (siteOf(real) || doubleBehind(real) || !attempt(() => isWanted(real, receiver, written)))
          return;
        found(externalSite(real, labelOf(real, written)));
      }),
  };
}

/** A Proxy may give another function for each read, so the key as it is written counts too. */
export function resolveKey({ owner, key, label, rank }: TargetOf<'key'>): Step[] {
  const isWanted: Test = (callee, receiver, written) => {
    if (receiver !== owner) return false;
    if (keyIn(written) === key) return true;
    return written.endsWith(']') && callee === Reflect.get(owner, key);
  };
  return [
    { ...watchCalls(rank, isWanted, () => label), accepts: ({ receiver }) => receiver === owner },
  ];
}

const proxyParts = new WeakMap<object, { root: object; key: string }>();

/** The key under which a Proxy was seen to give `part`. */
export const pathOfProxyPart = (root: object, part: object): string | undefined =>
  proxyParts.get(part)?.root === root ? proxyParts.get(part)!.key : undefined;

const MAX_KEYS_THROUGH_PROXY = 5;

/** A Proxy shows its parts only when they are asked for. So the keys of `api.user.byId.query()` are tried on it. */
function keysThroughProxy(root: object, receiver: object, written: string): string[] | undefined {
  const keys = /[\w$]+(?:\??\.[\w$]+)+$/.exec(written)?.[0].split(/\??\./).slice(0, -1) ?? [];
  const read = (owner: unknown, key: string): unknown =>
    isProxy(owner) ? Reflect.get(owner as object, key) : isObject(owner) && ownValue(owner, key);
  for (let count = 1; count <= keys.length && count <= MAX_KEYS_THROUGH_PROXY; count++) {
    const tried = keys.slice(-count);
    if (attempt(() => tried.reduce<unknown>(read, root)) === receiver) return tried;
  }
  return undefined;
}

/** Every object has these, as `hasOwnProperty` and `bind`. */
const isUniversal = (callee: AnyFunction): boolean =>
  (builtInNameOf(callee) ?? '') in Function.prototype;

const labelled =
  (owner: string) =>
  (callee: AnyFunction, written: string): Label => {
    const key = keyIn(written) || nameOf(callee);
    return {
      id: `${owner}.${key}`,
      spelling: /^(?!this\.)[\w$.]+$/.test(written) ? written : '',
    };
  };

/** For `client.indices.create.bind(client.indices)`, made before the rule. No call on the resource would show it to us. */
function watchBoundCopies(rank: number, isWanted: Test, name: string): Aim {
  const seen = new WeakSet<object>();
  return {
    rank,
    watch: (found) =>
      observeRoutes((callee) => {
        if (seen.has(callee) || !nameOf(callee).startsWith('bound ')) return;
        seen.add(callee);
        const { target, bound: [receiver] = [] } = boundParts(callee) ?? {};
        const real = target && unpatched(target);
        const isMember = (): boolean =>
          isObject(receiver) && visibleMembers(receiver).some(({ fn }) => unpatched(fn) === real);
        if (
          real &&
          !siteOf(real) &&
          attempt(isMember) &&
          attempt(() => isWanted(real, receiver, ''))
        )
          found(externalSite(real, labelled(name)(real, '')));
      }),
  };
}

/** The methods of a library's object and of the objects in it, whatever makes them. */
export function resolveLibraryObject({
  root,
  name,
  rank,
  everywhere,
}: TargetOf<'libraryObject'>): Step[] {
  const parts = new Resources(root);
  const hasProxy = parts.listed.some(isProxy);
  const isWanted: Test = (callee, receiver, written) => {
    const keys =
      hasProxy &&
      isObject(receiver) &&
      !parts.has(receiver) &&
      keysThroughProxy(root, receiver, written);
    if (keys) {
      parts.add(receiver, keys);
      proxyParts.set(receiver, { root, key: keys.join('.') });
    }
    parts.addIfBehindGetter(receiver, callee);
    return parts.has(receiver) && !isUniversal(callee);
  };
  const accepts: Aim['accepts'] = ({ receiver }) => parts.has(receiver);
  return [
    { ...watchCalls(rank, isWanted, labelled(name)), accepts },
    { rank, watch: () => parts.watchGetters() },
    ...(parts.hasGetters ? [{ ...watchBoundCopies(rank, isWanted, name), accepts }] : []),
    ...(everywhere ? parts.listed.slice(1) : []).map((value): Step => ({
      kind: 'members',
      owner: { value, rank, provider: undefined },
      seen: new Set(parts.listed),
    })),
  ];
}

/** Each function that a package's files define, and each method of its classes' instances. */
export function resolvePackage({ name, exported }: TargetOf<'package'>): Step[] {
  const rank = Rank.selector;
  const prototypes = new Set(
    exported.flatMap((value) =>
      isFunction(value) && !isNative(value)
        ? (attempt(() => ownValue(value, 'prototype')) ?? [])
        : [],
    ),
  );
  const isInstance = (value: unknown): boolean =>
    isObject(value) && ownPrototypeChainOf(value).some((link) => prototypes.has(link));
  const inherited = watchCalls(
    rank,
    (callee, receiver) => isInstance(receiver) && !isUniversal(callee),
    labelled(name),
  );
  const own = watchCalls(rank, (callee) => packageOf(callee) === name, labelled(name));
  return [
    { ...inherited, accepts: ({ receiver }) => isInstance(receiver) },
    { ...own, accepts: ({ self }) => self !== undefined && packageOf(self) === name },
  ];
}
