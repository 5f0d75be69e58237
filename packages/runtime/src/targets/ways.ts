// Names a function without a guard by the way to it from a default's scope, as in `stripe.prices.list`.
// Its class may be minified, or have no name at all.
import { variableHolding } from '../calls/loads';
import type { Invocation, Label } from '../calls/model';
import { doubleBehind } from '../externals/fakes';
import { builtinName, wholePackage } from '../externals/origins';
import { unpatched } from '../externals/patch';
import { quote } from '../support/preview';
import {
  attempt,
  isFunction,
  isNamespace,
  isObject,
  isPlainObject,
  prototypeChainOf,
} from '../support/reflect';
import { ownValue, unwrapInterop } from '../support/reflect';
import { namesPassedAt, spellPath } from '../support/written';
import { spellKey, visibleMembers } from './members';
import { keysTo } from './resources';

/** The keys from a scope to a function. The last is its own, unless it is the scope itself. */
type Way = string[];

function keyIn(owner: object, { self }: Invocation): string | undefined {
  const member = visibleMembers(owner).find(({ fn }) => unpatched(fn) === self);
  return member && String(spellKey(member.key, member.access));
}

function wayFrom(root: object, call: Invocation): Way | undefined {
  const { site, self, receiver } = call;
  if (self === root) return [];
  if (isObject(receiver)) {
    const key = keyIn(receiver, call) ?? /[^.]*$/.exec(site.id)![0];
    const keys = keysTo(root, receiver);
    if (keys) return [...keys, key];
    for (const link of prototypeChainOf(receiver)) {
      const makes = (Class: unknown): boolean =>
        isFunction(Class) && ownValue(Class, 'prototype') === link;
      if (makes(root)) return ['prototype', key];
      const exported = Object.keys(root).find((each) =>
        makes(attempt((): unknown => Reflect.get(root, each))),
      );
      if (exported !== undefined) return [exported, 'prototype', key];
    }
  }
  const own = keyIn(root, call);
  return own === undefined ? undefined : [own];
}

/** A getter such as Knex's `schema` gives a new object at each read, so a body for one of them would never run. */
function isMadeAnew(root: object, way: Way, { receiver }: Invocation): boolean {
  if (way.length < 2 || way.includes('prototype') || Object.hasOwn(receiver as object, way.at(-1)!))
    return false;
  const read = (owner: unknown, key: string): unknown => Reflect.get(owner as object, key);
  return attempt(() => way.slice(0, -1).reduce<unknown>(read, root)) !== receiver;
}

export interface WayLabel extends Label {
  /** For a message. */
  shown: string;
}

/** `origin` was made where the test gave `scope`. */
export function wayNamer(
  scope: unknown,
  origin: Error,
): (call: Invocation) => WayLabel | undefined {
  const given = [scope].flat();
  let names: (string | undefined)[] | undefined;
  let roots: (object | undefined)[] | undefined;
  return (call) => {
    const { site } = call;
    if (site.module || doubleBehind(site)) return undefined;
    roots ??= given.map((each) =>
      isObject(each) && builtinName(each) === undefined ? unwrapInterop(each) : undefined,
    );
    for (const [index, root] of roots.entries()) {
      const way = root && attempt(() => wayFrom(isFunction(root) ? unpatched(root) : root, call));
      if (!way) continue;
      const name =
        (names ??= namesPassedAt(origin))[index] ??
        variableHolding(root)?.name ??
        (isFunction(root) ? 'target' : isPlainObject(root) ? 'object' : 'client');
      const owner = name + spellPath(way.slice(0, -1));
      const key = way.at(-1);
      // The site's own id would take a resource's method for the client's, or name no class.
      const isIdWrong =
        (way.length > 1 && !way.includes('prototype')) || site.id.startsWith('Object.prototype');
      // An id that starts with a package's name is clear enough.
      const isPackage = isNamespace(root) || wholePackage(root) !== undefined;
      return {
        id: isIdWrong && !isPackage ? way.join('.') : site.id,
        shown: isPackage ? site.id : key === undefined ? name : `${owner}.${key}`,
        // It runs getters, so only a message asks for it.
        get spelling(): string {
          const holder = isMadeAnew(root, way, call) ? `Object.getPrototypeOf(${owner})` : owner;
          return key === undefined ? name : `${holder}, ${quote(key)}`;
        },
      };
    }
    return undefined;
  };
}
