// Methods that no property shows, or none that can be patched, are caught by what they are called on.
import { Rank, type Aim } from '../calls/model';
import { packageOf } from '../support/inspector';
import { patchBehind } from '../externals/patch';
import { externalSite, keyIn, observeRoutes } from '../externals/route';
import type { Label } from '../calls/model';
import { siteOf } from '../calls/loads';
import type { AnyFunction } from '../protocol/hub';
import { isProxy } from '../support/platform';
import {
  attempt,
  prototypeChainOf,
  classOfPrototype,
  isFunction,
  isNative,
  isObject,
} from '../support/reflect';
import { isPlainObject, nameOf, ownPrototypeChainOf, ownValue } from '../support/reflect';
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
        if (
          patchBehind(callee) ||
          siteOf(callee) ||
          !attempt(() => isWanted(callee, receiver, written))
        )
          return;
        found(externalSite(callee, labelOf(callee, written)));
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

const MOST_NESTING = 3;

/** An object of a class that is neither the platform's nor the project's, or a plain one. */
function isLibraryObject(value: unknown): value is object {
  if (!isObject(value) || isFunction(value)) return false;
  const made = prototypeChainOf(value).map(classOfPrototype).find(Boolean);
  return isPlainObject(value) || (made !== undefined && !isNative(made) && !siteOf(made));
}

/** `client`, `client.chat` and `client.chat.completions`, each with the keys that lead to it. */
export function partsOf(root: object, takesOwnClasses = false): Map<object, string> {
  const parts = new Map([[root, '']]);
  const isPart = (value: unknown): value is object =>
    takesOwnClasses
      ? isObject(value) && !isFunction(value) && !Array.isArray(value) && !ArrayBuffer.isView(value)
      : isLibraryObject(value);
  // It grows meanwhile.
  for (const [holder, path] of parts) {
    if (path.split('.').length > MOST_NESTING) break;
    for (const key of attempt(() => Object.keys(holder)) ?? []) {
      const value = key[0] === '_' ? undefined : attempt(() => ownValue(holder, key));
      if (!parts.has(value as object) && attempt(() => isPart(value)))
        parts.set(value as object, `${path}.${key}`);
    }
  }
  return parts;
}

const proxyParts = new WeakMap<object, { root: object; key: string }>();

/** The key under which a Proxy was seen to give `part`. */
export const pathOfProxyPart = (root: object, part: object): string | undefined =>
  proxyParts.get(part)?.root === root ? proxyParts.get(part)!.key : undefined;

/** Every object has these, as `hasOwnProperty` and `bind`. */
const isUniversal = (callee: AnyFunction): boolean =>
  isNative(callee) &&
  nameOf(callee) in Function.prototype &&
  !['name', 'length'].includes(nameOf(callee));

const labelled =
  (owner: string) =>
  (callee: AnyFunction, written: string): Label => {
    const key = keyIn(written) || nameOf(callee);
    return {
      id: `${owner}.${key}`,
      spelling: /^[\w$.]+$/.test(written) ? written : 'thatFunction',
    };
  };

/** The methods of a library's object and of the objects in it, whatever makes them. */
export function resolveLibraryObject({
  root,
  name,
  rank,
  everywhere,
}: TargetOf<'libraryObject'>): Step[] {
  const parts = partsOf(root);
  const isRootProxy = isProxy(root);
  const isWanted: Test = (callee, receiver, written) => {
    // A Proxy shows its parts only when they are asked for, as in `db.user.findMany()`.
    const key =
      isRootProxy && isObject(receiver) ? /([\w$]+)\??\.[\w$]+$/.exec(written)?.[1] : undefined;
    if (key && !parts.has(receiver as object) && Reflect.get(root, key) === receiver) {
      parts.set(receiver as object, `.${key}`);
      proxyParts.set(receiver as object, { root, key });
    }
    return parts.has(receiver as object) && !isUniversal(callee);
  };
  return [
    {
      ...watchCalls(rank, isWanted, labelled(name)),
      accepts: ({ receiver }) => parts.has(receiver as object),
    },
    ...(everywhere ? [...parts.keys()].slice(1) : []).map((value): Step => ({
      kind: 'members',
      owner: { value, rank, provider: undefined },
      seen: new Set(parts.keys()),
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
