// Finds what `owner, key` refers to.
import type { GuardSite } from '../calls/model';
import { membersOf, siteOf } from '../calls/loads';
import type { AnyFunction, Access } from '../protocol/hub';
import {
  attempt,
  prototypeChainOf,
  classOfPrototype,
  findProperty,
  getOwnPropertyDescriptor,
  isFunction,
  isNamespace,
  ownPrototypeChainOf,
  ownKeys,
} from '../support/reflect';

/** A function that a property holds. */
export interface Property {
  holder: object;
  key: PropertyKey;
  access: Access;
  fn: AnyFunction;
}

/** A function that no property shows: a private member, or a field of instances yet to be made. */
export interface Hidden {
  /** The class, for a static member, or else its prototype. */
  holder: object;
  site: GuardSite;
}

const NOT_MEMBERS = new Set<PropertyKey>(['constructor', 'prototype', 'caller', 'arguments']);

export const spellKey = (key: PropertyKey, access: Access = 'value'): PropertyKey =>
  access === 'value' ? key : `${access} ${String(key)}`;

export function parseKey(spelt: PropertyKey): { key: PropertyKey; access: Access } {
  const [, access, key] = /^(get|set) (.+)$/s.exec(String(spelt)) ?? [];
  return key === undefined ? { key: spelt, access: 'value' } : { key, access: access as Access };
}

export function findMember(owner: object, spelt: PropertyKey): Property | undefined {
  const plain = findProperty(owner, spelt);
  if (plain) {
    // Compilers and lazy globals put functions behind getters.
    const fn: unknown = plain.descriptor.get
      ? attempt((): unknown => (classOfPrototype(plain.holder) ? null : Reflect.get(owner, spelt)))
      : plain.descriptor.value;
    return isFunction(fn) ? { holder: plain.holder, key: spelt, access: 'value', fn } : undefined;
  }
  const { key, access } = parseKey(spelt);
  const accessor = findProperty(owner, key);
  const fn: unknown = accessor && Reflect.get(accessor.descriptor, access);
  return isFunction(fn) ? { holder: accessor!.holder, key, access, fn } : undefined;
}

export function hiddenMembers(owner: object): Hidden[] {
  return prototypeChainOf(owner).flatMap((holder) => {
    const isStatic = isFunction(holder);
    const classSite = siteOf(isStatic ? holder : classOfPrototype(holder));
    if (!classSite) return [];
    return membersOf(classSite)
      .filter((site) => (site.private ?? site.kind === 'field') && isStatic === !site.instance)
      .map((site) => ({ holder, site }));
  });
}

/** Every function in the properties of `owner`, inherited and overridden ones too. */
export function visibleMembers(owner: object): Property[] {
  return ownPrototypeChainOf(owner).flatMap((holder) =>
    ownKeys(holder).flatMap((key): Property[] => {
      if (NOT_MEMBERS.has(key)) return [];
      if (isNamespace(holder)) return [findMember(holder, key) ?? []].flat();
      const descriptor = getOwnPropertyDescriptor(holder, key) ?? {};
      return (['value', 'get', 'set'] as const).flatMap((access) => {
        const fn: unknown = Reflect.get(descriptor, access);
        return isFunction(fn) ? [{ holder, key, access, fn }] : [];
      });
    }),
  );
}
