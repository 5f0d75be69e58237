// A default on a client would stop its getters. One that gives a resource, as in `twilio.messages`, is only the way
// to that resource's methods. So it is let through, and those methods are patched in its place.
import { Rank, type Aim, type Site } from '../calls/model';
import { siteOf } from '../calls/loads';
import { patchSite, unpatched } from '../externals/patch';
import {
  attempt,
  canDefine,
  hasInstances,
  isFunction,
  isObject,
  unwrapInterop,
} from '../support/reflect';
import { visibleMembers } from './members';
import { givesResource, isInGetter, watchedResourcesOf, type Resources } from './resources';

/** `aim` goes after the scope's own aims, and `except` among the rule's exceptions. */
export function resourcesBehindGetters(scope: unknown): { aim: Aim; except: Aim } {
  let clients: Resources[] = [];
  const isInClient = (value: unknown): boolean => clients.some((client) => client.has(value));

  function watch(found: (site: Site) => void): () => void {
    const roots = [scope].flat(Infinity).filter(isObject);
    clients = roots.flatMap(
      (root) => watchedResourcesOf(isFunction(root) ? unpatched(root) : unwrapInterop(root)) ?? [],
    );
    const patched = new WeakSet<object>();
    function patchMethodsOf(resource: object): void {
      if (patched.has(resource)) return;
      patched.add(resource);
      for (const member of attempt(() => visibleMembers(resource)) ?? []) {
        const { holder, key, access, fn } = member;
        const real = unpatched(fn);
        if (access !== 'value' || siteOf(real) || hasInstances(real) || !canDefine(holder, key))
          continue;
        found(patchSite(member, fn, { id: String(key), spelling: '' }));
      }
    }
    for (const client of clients) client.onGiven = patchMethodsOf;
    return () => void (clients = []);
  }

  return {
    aim: {
      rank: Rank.instance,
      watch,
      accepts: ({ receiver }) => !isInGetter() && (receiver === undefined || isInClient(receiver)),
    },
    except: {
      rank: Rank.instance,
      watch: () => () => {},
      accepts: ({ site, self, receiver }) =>
        site.isGetter === true && isInClient(receiver) && givesResource(self!, receiver),
    },
  };
}
