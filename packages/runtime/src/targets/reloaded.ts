// After a module reset a package is loaded anew, and all its functions are other values. A function's
// twin is the one that the same keys lead to from the package's new exports.
import type { Aim } from '../calls/model';
import { packageImports } from '../externals/origins';
import { unpatched } from '../externals/patch';
import { externalSite } from '../externals/substitutes';
import { hub } from '../support/meeting';
import { siteOf } from '../calls/loads';
import { observeRoutes } from '../externals/observers';
import type { AnyFunction } from '../protocol/hub';
import { attempt, inheritsFrom, isFunction, isNamespace, isNative } from '../support/reflect';
import { isObject, nameOf, ownKeys, ownValue, sourceOf } from '../support/reflect';
import type { Step, TargetOf } from './model';

/** As in `exports.default.Client.prototype.send`. */
const MOST_KEYS = 4;

const packageRoots = (): Map<string, unknown> =>
  new Map([
    ...(hub.runner?.packageExports?.() ?? []),
    ...Array.from(packageImports(), ({ name, owner }) => [name, owner] as const),
  ]);

function read(owner: unknown, key: PropertyKey): unknown {
  if (!isObject(owner)) return undefined;
  const value = attempt((): unknown =>
    isNamespace(owner) ? Reflect.get(owner, key) : ownValue(owner, key),
  );
  return isFunction(value) ? unpatched(value) : value;
}

/** Walks two loads side by side, and gives what the second has where the first has `wanted`. */
function counterparts(wanted: object, roots: [unknown, unknown][]): unknown[] {
  const seen = new Set<object>();
  let pairs = roots;
  for (let depth = 0; depth <= MOST_KEYS; depth++) {
    const found = pairs.filter(([old]) => old === wanted);
    if (found.length > 0) return found.map(([, fresh]) => fresh);
    pairs = pairs.flatMap(([old, fresh]) => {
      if (!isObject(old) || !isObject(fresh) || old === fresh || seen.has(old)) return [];
      seen.add(old);
      const keys = ArrayBuffer.isView(old) ? [] : (attempt(() => ownKeys(old)) ?? []);
      return keys.map((key): [unknown, unknown] => [read(old, key), read(fresh, key)]);
    });
  }
  return [];
}

export function resolveReloaded({ fn: real, label, rank, member }: TargetOf<'reloaded'>): Step[] {
  if (!hub.runner?.packageExports || isNative(real)) return [];
  const [name, source, before] = [nameOf(real), sourceOf(real), packageRoots()];
  const owners = new WeakMap<object, object>();
  const isTwin = (callee: AnyFunction): boolean => {
    const roots = Array.from(packageRoots(), ([key, fresh]): [unknown, unknown] => [
      before.get(key),
      fresh,
    ]);
    const twins = counterparts(member?.owner ?? real, roots);
    if (!member) return twins.includes(callee);
    const owner = twins
      .filter(isObject)
      .find((twin) => attempt((): unknown => Reflect.get(twin, member.key)) === callee);
    if (owner) owners.set(callee, owner);
    return owner !== undefined;
  };
  const met = new WeakSet<object>([real]);
  const watch: Aim['watch'] = (found) =>
    observeRoutes((callee) => {
      if (attempt(() => nameOf(callee)) !== name || met.has(callee)) return;
      met.add(callee);
      if (sourceOf(callee) === source && !siteOf(callee) && isTwin(callee))
        found(externalSite(callee, label));
    });
  const accepts: Aim['accepts'] = ({ self, receiver }) =>
    receiver === undefined || inheritsFrom(receiver, owners.get(self!)!);
  return [member ? { rank, watch, accepts } : { rank, watch }];
}
