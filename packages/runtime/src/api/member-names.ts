// A site's id may be shared, as by the `list` of each of a client's resources. Within a scope, each member has a name of its own.
import type { Invocation } from '../calls/model';
import { unpatched } from '../externals/patch';
import { partsOf, pathOfProxyPart } from '../targets/by-receiver';
import { visibleMembers } from '../targets/members';
import {
  classOfPrototype,
  isFunction,
  isObject,
  nameOf,
  prototypeChainOf,
} from '../support/reflect';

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
      for (const [part, path] of partsOf(root, true))
        if (!paths.has(part)) paths.set(part, name + path);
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
