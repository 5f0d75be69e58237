// The objects within a client that have its methods: `client.chat`, `client.chat.completions`.
import { packageOf } from '../calls/callers';
import { siteOf } from '../calls/loads';
import { builtinValues } from '../externals/origins';
import { divert, unpatched } from '../externals/patch';
import type { AnyFunction } from '../protocol/hub';
import { undisturbed } from '../support/bookkeeping';
import { isProxy } from '../support/platform';
import {
  apply,
  attempt,
  classOfPrototype,
  getPrototypeOf,
  hasInstances,
  isInstance,
  isFunction,
  ownKeys,
} from '../support/reflect';
import { isNative, isObject, ownPrototypeChainOf, ownValue, sourceOf } from '../support/reflect';
import { findMember, spellKey, visibleMembers, type Property } from './members';

const MAX_NESTING = 3;

/** An object of a class that is neither the platform's nor the project's, one with no class, or a function with members. */
export function isLibraryObject(value: unknown): value is object {
  if (isFunction(value))
    return !siteOf(value) && !hasInstances(value) && Object.keys(value).length > 0;
  if (!isObject(value)) return false;
  const made = ownPrototypeChainOf(value).map(classOfPrototype).find(Boolean);
  return made === undefined || (!isNative(made) && !siteOf(made));
}

/** The getters that a package has written for `value`. */
function gettersOf(value: object): Property[] {
  const getters = isProxy(value)
    ? []
    : visibleMembers(value).filter(({ access }) => access === 'get');
  const firstOf = (holder: object): AnyFunction =>
    unpatched(getters.find((getter) => getter.holder === holder)!.fn);
  return getters.filter(({ holder }) => packageOf(firstOf(holder)) !== undefined);
}

/** Those whose getters a rule is watching, oldest first. */
const watching = new Set<Resources>();

export const watchedResourcesOf = (root: unknown): Resources | undefined =>
  [...watching].findLast((each) => each.root === root);

/** Those that a default's rule has found so far, or else those that `root` has now. */
export const resourcesOf = (root: object): Resources =>
  watchedResourcesOf(root) ?? new Resources(root);

/** What a getter has just given to `givesResource`. The read that follows takes it, so that the getter runs once. */
let peeked: { getter: AnyFunction; owner: unknown; value: unknown } | undefined;
let runningGetters = 0;

/** A getter may call methods of other resources on the way to its own. */
export const isInGetter = (): boolean => runningGetters > 0;

function runGetter(getter: AnyFunction, owner: unknown): unknown {
  runningGetters++;
  try {
    return apply(getter, owner, []);
  } finally {
    runningGetters--;
  }
}

/** Whether `getter` gives a resource. Only running it can tell. */
export function givesResource(getter: AnyFunction, owner: unknown): boolean {
  const value =
    packageOf(getter) === undefined ? undefined : attempt(() => runGetter(getter, owner));
  const isResource = isLibraryObject(value) && hasMethods(value);
  peeked = isResource ? { getter, owner, value } : undefined;
  return isResource;
}

/** The package that defines `fn`, or its scope: `@supabase/storage-js` makes the resources of `@supabase/supabase-js`. */
const makerOf = (fn: AnyFunction): string | undefined => packageOf(fn)?.split('/')[0];

/** A getter may make a new object at each read. Then `resource` is one of them if it has all that two of them have in common. */
function wouldGive(read: () => unknown, resource: object): boolean {
  const first = read();
  if (first === resource) return true;
  if (!isObject(first) || !isInstance(first) || getPrototypeOf(first) !== getPrototypeOf(resource))
    return false;
  const second = read();
  if (!isObject(second) || second === first) return false;
  return ownKeys(first).every((key) => {
    const value = ownValue(first, key);
    return value !== ownValue(second, key) || value === ownValue(resource, key);
  });
}

export class Resources {
  private readonly keys = new WeakMap<object, string[]>();
  /** Those that were there at the start. */
  readonly listed: object[] = [];
  /** A client may hold `console` or `process`, which serve all other code too. */
  private readonly shared = builtinValues();
  private readonly watched = new Set<AnyFunction>();
  private readonly getters: Property[] = [];
  private readonly gettersByResource = new Map<object, Property[]>();
  private readonly strangers = new WeakSet<object>();
  /** Told of each resource that a getter gives. */
  onGiven: ((resource: object) => void) | undefined;
  private undos: (() => void)[] | undefined;

  constructor(readonly root: object) {
    this.add(root, [], this.listed);
  }

  has(value: unknown): boolean {
    return this.keysOf(value as object) !== undefined;
  }

  keysOf(value: object): string[] | undefined {
    // A function with members, such as `got.stream`, is patched like any other method.
    return this.keys.get(isFunction(value) ? unpatched(value) : value);
  }

  private isNew(value: unknown): value is object {
    return (
      !this.has(value) && !this.shared.has(value) && attempt(() => isLibraryObject(value)) === true
    );
  }

  /** Takes in `first` and what it holds. */
  add(first: object, firstKeys: string[], added: object[] = []): void {
    const queue: [holder: object, nesting: number][] = [];
    const take = (value: object, keys: string[], nesting: number): void => {
      const real = isFunction(value) ? unpatched(value) : value;
      this.keys.set(real, keys);
      added.push(real);
      queue.push([real, nesting]);
    };
    take(first, firstKeys, 0);
    for (const [holder, nesting] of queue) {
      const getters = attempt(() => gettersOf(holder)) ?? [];
      getters.forEach((getter) => this.watch(getter));
      if (getters.length > 0) this.gettersByResource.set(holder, getters);
      for (const key of attempt(() => Object.keys(holder)) ?? []) {
        // By custom, a key such as `_client` is private. It counts where a getter hands it out.
        const isPrivate = key.startsWith('_');
        const getter = getters.find(
          (each) =>
            isPrivate &&
            key === `_${String(each.key)}` &&
            sourceOf(unpatched(each.fn)).includes(key),
        );
        if (isPrivate ? !getter : nesting >= MAX_NESTING) continue;
        const value = attempt(() => ownValue(holder, key));
        const keys = [...this.keys.get(holder)!, getter ? String(getter.key) : key];
        if (this.isNew(value)) take(value, keys, nesting + Number(!getter));
      }
    }
  }

  get hasGetters(): boolean {
    return this.gettersByResource.size > 0;
  }

  /**
   * For a resource that was read before the rule, or through a getter that cannot be watched, as those of
   * Elasticsearch and redis. Only running the getters can tell, so that is done only for an object of the client's own makers.
   */
  addIfBehindGetter(receiver: unknown, callee: AnyFunction): void {
    if (!this.hasGetters || !isObject(receiver) || this.strangers.has(receiver)) return;
    const maker = this.isNew(receiver) ? makerOf(callee) : undefined;
    if (maker === undefined) return;
    this.strangers.add(receiver);
    for (const [holder, getters] of this.gettersByResource) {
      const isHeld = ownKeys(holder).some((key) => ownValue(holder, key) === receiver);
      const getter = getters.find(({ fn }) => {
        const real = unpatched(fn);
        const read = (): unknown => attempt(() => runGetter(real, holder));
        return (isHeld || makerOf(real) === maker) && wouldGive(read, receiver);
      });
      if (getter) return this.add(receiver, [...this.keys.get(holder)!, String(getter.key)]);
    }
  }

  private watch(getter: Property): void {
    const real = unpatched(getter.fn);
    if (this.watched.has(real)) return;
    this.watched.add(real);
    this.getters.push(getter);
    if (this.undos) this.divert(getter);
  }

  private divert(getter: Property): void {
    const note = (owner: object, value: unknown): void => {
      const keys = this.keysOf(owner);
      if (!keys || !isObject(value)) return;
      if (this.isNew(value) && hasMethods(value)) this.add(value, [...keys, String(getter.key)]);
      if (this.has(value) && value !== this.root) this.onGiven?.(value);
    };
    const noting = (real: AnyFunction): AnyFunction =>
      function (this: object): unknown {
        const early = peeked?.getter === real && peeked.owner === this ? peeked : undefined;
        peeked = undefined;
        const value = early ? early.value : runGetter(real, this);
        undisturbed(() => note(this, value));
        return value;
      };
    // The default's own patch may be there by now.
    const found = (): AnyFunction => findMember(getter.holder, spellKey(getter.key, 'get'))!.fn;
    const undo = attempt(() => divert(getter, found(), noting));
    if (undo) this.undos!.push(undo);
  }

  /** A client may make a resource when a getter is first read. Lasts until the returned function is called. */
  watchGetters(): () => void {
    watching.add(this);
    const undos = (this.undos = [] as (() => void)[]);
    for (const getter of this.getters) this.divert(getter);
    return () => {
      watching.delete(this);
      this.undos = undefined;
      for (const undo of undos.reverse()) undo();
    };
  }
}

const hasMethods = (value: object): boolean => isProxy(value) || visibleMembers(value).length > 0;
