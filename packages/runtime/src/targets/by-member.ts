// A function that the test names by an owner and a key.
import { Rank } from '../calls/model';
import { memberLabel } from '../externals/origins';
import { patchSite, unpatched } from '../externals/patch';
import { externalSite } from '../externals/route';
import { memberSiteOf } from '../externals/fakes';
import { guardOf, siteOf, variableHolding } from '../calls/loads';
import { declaredSite } from './declared';
import { IndirectionsError } from '../support/errors';
import { suggestNearest } from '../support/nearest';
import { isProxy } from '../support/platform';
import { preview, printable, quote } from '../support/preview';
import {
  attempt,
  canDefine,
  classOfPrototype,
  findProperty,
  getPrototypeOf,
  isFunction,
  isMock,
  isNamespace,
  nameOf,
  ownValue,
} from '../support/reflect';
import { asComponent, asFunction } from './classify';
import { variablesHolding } from './in-variables';
import { findMember, hiddenMembers, spellKey, visibleMembers, type Property } from './members';
import type { Step, Target, TargetOf } from './model';
import { describeOwner, isInstance, ownerName } from './owners';
import { requireOrigin } from './unguarded';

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

export function resolveMember({ owner: value, key, everywhere }: TargetOf<'member'>): Step[] {
  const double = memberSiteOf(value, key);
  if (double) return [{ rank: Rank.instance, site: double }];
  const owner = describeOwner(value, isInstance(value) ? Rank.instance : Rank.function);
  const property = findMember(value, key);
  // As an export of a CommonJS file, it may have been taken from there already.
  if (property?.holder === value && guardOf(property.fn)?.closure && variableHolding(property.fn))
    return [asFunction(property.fn)];
  if (property)
    return [{ kind: 'property', owner, property: beneathBinding(value, property), everywhere }];
  const hidden = hiddenMembers(value).find(({ site }) => spellKey(site.key!, site.access) === key);
  if (hidden) return [{ kind: 'hidden', owner, hidden }];
  const read =
    isProxy(value) || isNamespace(value)
      ? attempt((): unknown => Reflect.get(value, key))
      : ownValue(value, key);
  if (isFunction(read) && siteOf(read)) return [asFunction(read)];
  if (isFunction(read))
    return [
      { kind: 'key', owner: value, key, label: memberLabel('object', key), rank: owner.rank },
    ];
  const component = asComponent(read);
  if (component) return [component];
  const declared = declaredSite(value, key);
  if (declared) return [{ rank: Rank.instance, site: declared }];
  throw missingMemberError(value, key);
}

export function resolveHidden({
  owner: { value, rank },
  hidden: { holder, site },
}: TargetOf<'hidden'>): Step[] {
  const isWholeClass = holder === value && site.module.sites[site.owner!]!.once;
  return [{ kind: 'guarded', site, rank, onlyOn: isWholeClass ? undefined : value }];
}

export function resolveProperty(target: TargetOf<'property'>): Step[] {
  const { value, rank, provider } = target.owner;
  const { holder, key, access } = target.property;
  const fn = unpatched(target.property.fn);
  const onlyOn = holder === value ? undefined : value;
  const site = siteOf(fn);
  // A module-level function in a field of one instance is not that instance's alone.
  const isBorrowed = site?.once && holder === value && isInstance(value);
  if (site && !isBorrowed) return [{ kind: 'guarded', site, fn, rank, onlyOn }];
  const member = { owner: value, key };
  if (access === 'value' && typeof key === 'string' && (provider ?? isNamespace(value))) {
    const named = provider === undefined ? requireOrigin(fn) : memberLabel(provider, key);
    // Another tool's mock is there for everyone, and so is what covers it.
    const everywhere = target.everywhere ?? (isMock(fn) && canDefine(holder, key));
    // An ES module's export can be changed only through its variable.
    const isVariable =
      everywhere &&
      provider === undefined &&
      variablesHolding(fn).some(({ module, index }) => module.bindings[index]!.exported === key);
    return [
      {
        kind: 'external',
        fn,
        origin: { ...named, place: isVariable ? undefined : { ...member, key } },
        rank,
        everywhere,
        onlyOn,
      },
    ];
  }
  const patch: Target = { ...target, kind: 'patch' };
  const label = memberLabel(ownerName(target.owner), key);
  return access === 'value' ? [patch, { kind: 'reloaded', fn, label, rank, member }] : [patch];
}

export function resolvePatch({ owner, property, everywhere }: TargetOf<'patch'>): Step[] {
  const { value, rank } = owner;
  const { key, access, fn } = property;
  const label = memberLabel(ownerName(owner), spellKey(key, access));
  // Where an inherited method is frozen, the owner gets a property of its own.
  const holder = canDefine(property.holder, key) ? property.holder : value;
  const byKey: Target = { kind: 'key', owner: value, key, label, rank };
  const isMethod = access === 'value' && !classOfPrototype(value);
  if (isMethod && !everywhere && !canDefine(holder, key)) return [byKey];
  const patched = { rank, site: patchSite({ ...property, holder }, fn, label) };
  // A Proxy may answer a read without looking at the property.
  if (isMethod && isProxy(value)) return [{ ...patched, onlyOn: value }, byKey];
  if (holder !== value) return [{ ...patched, onlyOn: value }];
  if (!isMethod) return [patched];
  // Instrumented code may have destructured the method before it was patched.
  const site = externalSite(unpatched(fn), label);
  return [patched, { rank, site, accepts: ({ receiver }) => receiver === undefined }];
}
