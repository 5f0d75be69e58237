// A site's id may be shared, as by the `list` of each of a client's resources. Within a scope, each member has a name of its own.
import type { Invocation } from '../calls/model';
import { unpatched } from '../externals/patch';
import { pathOfProxyPart } from '../targets/by-receiver';
import { visibleMembers } from '../targets/members';
import {
  attempt,
  classOfPrototype,
  isFunction,
  isObject,
  nameOf,
  ownValue,
  prototypeChainOf,
} from '../support/reflect';

const MAX_NESTING = 3;

/** The objects in `root`, each with its path. Recordings hold these paths, so the walk must stay as it is. */
function partsOf(root: object): Map<object, string> {
  const parts = new Map([[root, '']]);
  const isPart = (value: unknown): value is object =>
    isObject(value) && !isFunction(value) && !Array.isArray(value) && !ArrayBuffer.isView(value);
  // It grows meanwhile.
  for (const [holder, path] of parts) {
    if (path.split('.').length > MAX_NESTING) break;
    for (const key of attempt(() => Object.keys(holder)) ?? []) {
      const value = key[0] === '_' ? undefined : attempt(() => ownValue(holder, key));
      if (attempt(() => isPart(value)) && !parts.has(value as object))
        parts.set(value as object, `${path}.${key}`);
    }
  }
  return parts;
}

const classNameOf = (value: object): string =>
  nameOf(prototypeChainOf(value).map(classOfPrototype).find(Boolean));

/** It does not depend on which call came first, as a label does. */
function keyOf({ site, self, receiver }: Invocation): string {
  const keys = site.module
    ? []
    : visibleMembers(receiver as object)
        .filter(({ fn }) => unpatched(fn) === self)
        .map(({ key }) => String(key));
  return keys.sort()[0] ?? /[^.:]*$/.exec(site.id)![0];
}

export function memberNamer(scope: unknown): (call: Invocation) => string {
  const roots = [scope]
    .flat(Infinity)
    .filter((each): each is object => isObject(each) && !isFunction(each));
  const paths = new WeakMap<object, string>();
  const rootNames = roots.map(classNameOf);
  function pathOf(receiver: object): string | undefined {
    // A client may make a resource when it is first used.
    for (const [index, root] of paths.has(receiver) ? [] : roots.entries()) {
      const name =
        rootNames[index]! + (rootNames.indexOf(rootNames[index]!) < index ? `[${index}]` : '');
      for (const [part, path] of partsOf(root)) if (!paths.has(part)) paths.set(part, name + path);
      const key = pathOfProxyPart(root, receiver);
      if (key !== undefined) paths.set(receiver, `${name}.${key}`);
    }
    return paths.get(receiver);
  }
  const keys = new WeakMap<object, Map<unknown, string>>();
  return (call) => {
    const { site, receiver, self } = call;
    if (!isObject(receiver) || isFunction(receiver) || receiver === globalThis) return site.id;
    const path = pathOf(receiver);
    if (site.module && (path === undefined || !/[.[]/.test(path))) return site.id;
    const known = keys.get(receiver) ?? keys.set(receiver, new Map()).get(receiver)!;
    if (!known.has(self ?? site)) known.set(self ?? site, keyOf(call));
    const owner = path ?? classNameOf(receiver);
    return owner === 'Object' || owner === '' ? site.id : `${owner}.${known.get(self ?? site)!}`;
  };
}
