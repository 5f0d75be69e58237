// Names a function without a guard by the way to it from a default's scope, as in `stripe.prices.list`.
// Its class may be minified, or have no name at all.
import { latestModules, variableHolding } from '../calls/loads';
import type { Invocation, Label, LoadedModule, Site } from '../calls/model';
import { doubleBehind } from '../externals/fakes';
import { builtinName, wholePackage } from '../externals/origins';
import { packageExporting } from '../externals/package-exports';
import { unpatched } from '../externals/patch';
import { isOutsideScope } from '../outside/scopes';
import type { BindingRow } from '../protocol/hub';
import { quote } from '../support/preview';
import { attempt, isFunction, isNamespace, isObject, prototypeChainOf } from '../support/reflect';
import { hasInstances, nameOf, ownValue, unwrapInterop } from '../support/reflect';
import { namesPassedAt, spellPath } from '../support/written';
import { spellKey, visibleMembers } from './members';
import { resourcesOf, type Resources } from './resources';

/** The keys from a scope to a function. The last is its own, unless it is the scope itself. */
type Way = string[];

/** One function may be two members, as Mongoose's `get` and `set` are. The site's own key then tells. */
function keyIn(owner: object, { site, self }: Invocation): string | undefined {
  const keys = visibleMembers(owner)
    .filter(({ fn }) => unpatched(fn) === self)
    .map(({ key, access }) => String(spellKey(key, access)));
  return keys.find((key) => site.id.endsWith(`.${key}`)) ?? keys[0];
}

/** For a call on the root, on one of its resources, or on an instance of one of its classes. */
function wayByReceiver(resources: Resources, call: Invocation): Way | undefined {
  const { root } = resources;
  const { site, self, receiver } = call;
  if (self === root) return [];
  if (!isObject(receiver)) return undefined;
  const key = (): string => keyIn(receiver, call) ?? /[^.]*$/.exec(site.id)![0];
  const keys = resources.keysOf(receiver);
  if (keys) return [...keys, key()];
  // A class whose instances get the method only from a subclass is no way to it.
  for (const link of prototypeChainOf(receiver).filter((each) => keyIn(each, call))) {
    const makes = (Class: unknown): boolean =>
      isFunction(Class) && ownValue(Class, 'prototype') === link;
    if (makes(root)) return ['prototype', key()];
    const exported = Object.keys(root).find((each) =>
      makes(attempt((): unknown => Reflect.get(root, each))),
    );
    if (exported !== undefined) return [exported, 'prototype', key()];
  }
  return undefined;
}

/** For a member that was taken from the root, and is called by itself. */
function wayByValue({ root }: Resources, call: Invocation): Way | undefined {
  const key = keyIn(root, call);
  return key === undefined ? undefined : [key];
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

/** `nameOfRoot` gives what the test calls `root`. Only a message asks for that. */
function labelFor(root: object, way: Way, call: Invocation, nameOfRoot: () => string): WayLabel {
  const { id } = call.site;
  const key = way.at(-1);
  const owner = (): string => nameOfRoot() + spellPath(way.slice(0, -1));
  // An id that starts with a package's name is clear enough.
  const isPackage = !isFunction(root) && (isNamespace(root) || wholePackage(root) !== undefined);
  // The site's own id would take a resource's method for the client's, or name no class.
  const isIdWrong =
    (way.length > 1 && !way.includes('prototype')) || id.startsWith('Object.prototype');
  return {
    id: isIdWrong && !isPackage ? way.join('.') : id,
    get shown() {
      return isPackage ? id : [owner(), key ?? []].flat().join('.');
    },
    get spelling() {
      const holder = isMadeAnew(root, way, call) ? `Object.getPrototypeOf(${owner()})` : owner();
      return key === undefined ? holder : `${holder}, ${quote(key)}`;
    },
  };
}

/** Undefined for a selector, a fake, the outside, and a global or a module of Node, whose members have good ids. */
function rootOf(scope: unknown): Resources | undefined {
  if (!isObject(scope) || doubleBehind(scope) || isOutsideScope(scope)) return undefined;
  if (builtinName(scope) !== undefined) return undefined;
  return resourcesOf(isFunction(scope) ? unpatched(scope) : unwrapInterop(scope));
}

/** What a module of the project calls `value`, in a variable or an import. */
function nameInProject(value: object): string | undefined {
  const importIn = (module: LoadedModule): BindingRow[] =>
    module.bindings.filter(
      ({ from }, index) => from && attempt(() => module.read(index)) === value,
    );
  return variableHolding(value)?.name ?? latestModules().flatMap(importIn)[0]?.name;
}

function fallbackName(root: object): string {
  const packageName = packageExporting([root]);
  return packageName
    ? `require(${quote(packageName)})`
    : (isFunction(root) && hasInstances(root) && nameOf(root)) || 'client';
}

/** `origin` was made where the test gave `scope`. */
export function wayNamer(
  scope: unknown,
  origin: Error,
): (call: Invocation) => WayLabel | undefined {
  let roots: (Resources | undefined)[] | undefined;

  function find(call: Invocation): WayLabel | undefined {
    roots ??= [scope].flat().map(rootOf);
    // Two models of one library share their functions, and may lead to each other.
    for (const findWay of [wayByReceiver, wayByValue]) {
      const [nearest] = roots
        .flatMap((resources, index) => {
          const way = resources && attempt(() => findWay(resources, call));
          return way ? { root: resources.root, index, way } : [];
        })
        .sort((a, b) => a.way.length - b.way.length);
      if (!nearest) continue;
      const { root, index, way } = nearest;
      return labelFor(
        root,
        way,
        call,
        () => namesPassedAt(origin)[index] ?? nameInProject(root) ?? fallbackName(root),
      );
    }
    return undefined;
  }

  /** A function is mostly called on the same object again. */
  const latest = new WeakMap<Site, { receiver: unknown; label: WayLabel | undefined }>();
  return (call) => {
    const { site, receiver } = call;
    if (site.module || site.isOutside || doubleBehind(site)) return undefined;
    if (!latest.has(site) || latest.get(site)!.receiver !== receiver)
      latest.set(site, { receiver, label: find(call) });
    return latest.get(site)!.label;
  };
}
