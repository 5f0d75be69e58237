import { Rank, type Aim, type Invocation } from '../calls/model';
import { builtinName, memberLabel, packageName } from '../externals/origins';
import { patchSite, unpatched } from '../externals/patch';
import { externalSite } from '../externals/route';
import { siteOf } from '../modules';
import { IndirectionsError } from '../support/errors';
import { suggestNearest } from '../support/nearest';
import { isProxy } from '../support/platform';
import { preview, printable, quote } from '../support/preview';
import {
  prototypeChainOf,
  classOfPrototype,
  findProperty,
  attempt,
  canDefine,
  getPrototypeOf,
  inheritsFrom,
  isFunction,
  isMock,
  isNamespace,
  isPlainObject,
  nameOf,
  ownValue,
} from '../support/reflect';
import {
  aimAtComponent,
  aimAtExternal,
  aimAtFunction,
  aimAtGuarded,
  aimAtSource,
  requireOrigin,
  type ReplaceOptions,
} from './by-value';
import { aimAtKey } from './by-receiver';
import { unguardedError } from './explain';
import {
  findMember,
  hiddenMembers,
  spellKey,
  visibleMembers,
  type Hidden,
  type Property,
} from './members';
import { aimAtReloaded } from './reloaded';

/** An object whose members are being aimed at. */
export interface Owner {
  value: object;
  rank: number;
  /** Its name, where it is a global, a module of Node or a package. */
  provider: string | undefined;
}

export const isInstance = (value: object): boolean =>
  !isFunction(value) && !isPlainObject(value) && !classOfPrototype(value);

export function describeOwner(value: object, rank: number): Owner {
  const isOurs = classOfPrototype(value) ?? siteOf(value);
  return { value, rank, provider: isOurs ? undefined : (builtinName(value) ?? packageName(value)) };
}

export function ownerName({ value, provider }: Owner): string {
  if (provider !== undefined) return provider;
  if (isFunction(value)) return nameOf(value) || 'function';
  if (isPlainObject(value) && !classOfPrototype(value)) return 'object';
  return `${nameOf(prototypeChainOf(value).map(classOfPrototype).find(Boolean))}.prototype`;
}

/** Narrows `aim` to calls made on `owner`, or on what inherits from it. */
function onlyOn(aim: Aim, owner: object): Aim {
  const accepts = (call: Invocation): boolean =>
    inheritsFrom(call.receiver, owner) && (aim.accepts?.(call) ?? true);
  return { ...aim, accepts };
}

export function aimAtHidden({ value, rank }: Owner, { holder, site }: Hidden): Aim {
  if (site.unguarded) throw unguardedError(site);
  const aim = aimAtSource(site, rank);
  return holder === value && site.module.sites[site.owner!]!.once ? aim : onlyOn(aim, value);
}

function aimAtPatch(owner: Owner, property: Property, options: ReplaceOptions): Aim[] {
  const { value, rank } = owner;
  const label = memberLabel(ownerName(owner), spellKey(property.key, property.access));
  // Where an inherited method is frozen, the owner gets a property of its own.
  const holder = canDefine(property.holder, property.key) ? property.holder : value;
  const byKey = (): Aim => aimAtKey(value, property.key, rank, label);
  const isMethod = property.access === 'value' && !classOfPrototype(value);
  if (isMethod && !options.everywhere && !canDefine(holder, property.key)) return [byKey()];
  const patched = { rank, site: patchSite({ ...property, holder }, property.fn, label) };
  // A Proxy may answer a read without looking at the property.
  if (isMethod && isProxy(value)) return [onlyOn(patched, value), byKey()];
  if (holder !== value) return [onlyOn(patched, value)];
  if (!isMethod) return [patched];
  // Instrumented code may have destructured the method before it was patched.
  const site = externalSite(unpatched(property.fn), label);
  return [patched, { rank, site, accepts: ({ receiver }) => receiver === undefined }];
}

export function aimAtProperty(owner: Owner, property: Property, options: ReplaceOptions): Aim[] {
  const { value, rank, provider } = owner;
  const { holder, key, access } = property;
  const fn = unpatched(property.fn);
  const narrow = (aim: Aim): Aim => (holder === value ? aim : onlyOn(aim, value));
  const site = siteOf(fn);
  // A module-level function in a field of one instance is not that instance's alone.
  const isBorrowed = site?.once && holder === value && isInstance(value);
  if (site && !isBorrowed) return [narrow(aimAtGuarded(fn, site, rank))];
  if (access === 'value' && typeof key === 'string' && (provider ?? isNamespace(value))) {
    const origin = provider === undefined ? requireOrigin(fn) : memberLabel(provider, key);
    // Another tool's mock is there for everyone, and so is what covers it.
    const everywhere = options.everywhere ?? (isMock(fn) && canDefine(holder, key));
    return aimAtExternal(fn, { ...origin, place: { owner: value, key } }, rank, { everywhere }).map(
      narrow,
    );
  }
  const label = memberLabel(ownerName(owner), key);
  const twins = access === 'value' ? aimAtReloaded(fn, label, rank, { owner: value, key }) : [];
  return [...aimAtPatch(owner, property, options), ...twins];
}

/** After `this.add = this.add.bind(this)`, the guard is in the method beneath. */
function beneathBinding(owner: object, property: Property): Property {
  const prototype = getPrototypeOf(owner);
  if (property.holder !== owner || !prototype) return property;
  const beneath = findMember(prototype, property.key);
  const isBinding = beneath && nameOf(property.fn) === `bound ${nameOf(beneath.fn)}`;
  return isBinding && siteOf(beneath.fn) ? beneath : property;
}

function missingMemberError(owner: object, key: PropertyKey): IndirectionsError {
  const name = printable(String(key));
  const descriptor = findProperty(owner, key)?.descriptor;
  if (descriptor) {
    const cure = `For a value, use replaceValue(owner, ${quote(String(key))}, value).`;
    return new IndirectionsError(
      'value' in descriptor || isNamespace(owner)
        ? `The member ${name} is not a function but ${preview(Reflect.get(owner, key))}. ${cure}`
        : `The member ${name} is an accessor, not a function. Use the key 'get ${name}' or 'set ${name}'.`,
    );
  }
  const keys = [...visibleMembers(owner), ...hiddenMembers(owner).map(({ site }) => site)].map(
    (member) => String(spellKey(member.key ?? '', member.access)),
  );
  const hint = isFunction(owner) ? ' For a method of its instances, pass its prototype.' : '';
  return new IndirectionsError(
    `${preview(owner)} has no member ${name}.${suggestNearest(String(key), keys)}${hint}` +
      (name.includes('#') ? ' A private member is reached only in a class that has guards.' : ''),
  );
}

export function aimAtMember(value: object, key: PropertyKey, options: ReplaceOptions): Aim[] {
  const owner = describeOwner(value, isInstance(value) ? Rank.instance : Rank.function);
  const property = findMember(value, key);
  if (property) return aimAtProperty(owner, beneathBinding(value, property), options);
  const hidden = hiddenMembers(value).find(({ site }) => spellKey(site.key!, site.access) === key);
  if (hidden) return [aimAtHidden(owner, hidden)];
  const read =
    isProxy(value) || isNamespace(value)
      ? attempt((): unknown => Reflect.get(value, key))
      : ownValue(value, key);
  if (isFunction(read)) {
    return siteOf(read)
      ? aimAtFunction(read, {})
      : [aimAtKey(value, key, owner.rank, memberLabel('object', key))];
  }
  const component = aimAtComponent(read);
  if (component) return component;
  throw missingMemberError(value, key);
}
