// A function that the test names by an owner and a key.
import { Rank, type Aim, type Invocation, type Label } from '../calls/model';
import { builtinOrigin, memberLabel } from '../externals/origins';
import { reportCovering } from '../externals/covering';
import { isAnyToolsMock } from '../externals/other-mocks';
import { patchSite, unpatched } from '../externals/patch';
import { externalSite } from '../externals/substitutes';
import { memberSiteOf } from '../externals/fakes';
import { guardOf, siteOf, variableHolding } from '../calls/loads';
import { beneathMock } from './beneath-mock';
import { declaredSite } from './declared';
import type { AnyFunction } from '../protocol/hub';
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
  inheritsFrom,
  isFunction,
  isInstance,
  isNamespace,
  nameOf,
  ownValue,
  sourceOf,
} from '../support/reflect';
import { asComponent, asFunction } from './classify';
import { variablesHolding } from './in-variables';
import {
  findMember,
  hiddenMembers,
  parseKey,
  spellKey,
  visibleMembers,
  type Property,
} from './members';
import type { Step, Target, TargetOf } from './model';
import { describeOwner, ownerName } from './owners';
import { requireOrigin } from './unguarded';

/** After `this.add = this.add.bind(this)`, the guard is in the method beneath. */
function beneathBinding(owner: object, property: Property): Property {
  const prototype = getPrototypeOf(owner);
  if (property.holder !== owner || !prototype) return property;
  const beneath = findMember(prototype, property.key);
  const isBinding = beneath && nameOf(property.fn) === `bound ${nameOf(beneath.fn)}`;
  return isBinding && siteOf(beneath.fn) ? beneath : property;
}

function missingMemberError({ owner, key, ownerName }: TargetOf<'member'>): IndirectionsError {
  const name = printable(String(key));
  // As in `spy(settings, 'MODE', 'get')`, where it is no getter.
  const plainKey = findProperty(owner, key) ? key : parseKey(key).key;
  const descriptor = findProperty(owner, plainKey)?.descriptor;
  if (descriptor && ('value' in descriptor || isNamespace(owner))) {
    const value: unknown = Reflect.get(owner, plainKey);
    const [ownerText, keyText] = [ownerName?.() ?? 'owner', quote(String(plainKey))];
    const cure = isFunction(value)
      ? `Use replace(${ownerText}, ${keyText}, body).`
      : `For a value, use replaceValue(${ownerText}, ${keyText}, value).`;
    return new IndirectionsError(
      `The member ${printable(String(plainKey))} is not ${plainKey === key ? 'a function' : 'an accessor'} but ${preview(value)}. ${cure}`,
    );
  }
  if (descriptor && plainKey === key) {
    return new IndirectionsError(
      `The member ${name} is an accessor, not a function. Use the key 'get ${name}' or 'set ${name}'.`,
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

export function resolveMember(target: TargetOf<'member'>): Step[] {
  const { owner: value, key, everywhere } = target;
  const double = memberSiteOf(value, key);
  // The rank of the member's own mock methods, so that the newer of the two wins.
  if (double) return [{ rank: Rank.function, site: double }];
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
  throw missingMemberError(target);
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
    const everywhere = target.everywhere ?? (isAnyToolsMock(fn) && canDefine(holder, key));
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
  if (access !== 'value') return [patch];
  return [patch, { kind: 'reloaded', fn, label, rank, member }, ...beneathMock(target)];
}

/** For a member that is destructured, or called with `new`. */
function withoutReceiver(fn: AnyFunction, label: Label, rank: number): Aim {
  const real = unpatched(fn);
  let isGlobal: boolean | undefined;
  const accepts = ({ receiver }: Invocation): boolean =>
    receiver === undefined && !(isGlobal ??= builtinOrigin(real) !== undefined);
  return { rank, site: externalSite(real, label), accepts };
}

export function resolvePatch({ owner, property, everywhere }: TargetOf<'patch'>): Step[] {
  const { value, rank } = owner;
  const { key, access, fn } = property;
  const label = memberLabel(ownerName(owner), spellKey(key, access));
  // Where an inherited method is frozen, the owner gets a property of its own.
  const holder = canDefine(property.holder, key) ? property.holder : value;
  const byKey: Target = { kind: 'key', owner: value, key, label, rank };
  const isMethod = access === 'value' && !classOfPrototype(value);
  if (isMethod && !everywhere && !canDefine(holder, key))
    return [byKey, ...(holder === value ? [withoutReceiver(fn, label, rank)] : [])];
  const patched = { rank, site: patchSite({ ...property, holder }, fn, label) };
  // A Proxy may answer a read without looking at the property.
  if (isMethod && isProxy(value)) return [{ ...patched, onlyOn: value }, byKey];
  const steps: Step[] = [holder === value ? patched : { ...patched, onlyOn: value }];
  if (access !== 'value') return steps;
  // Instrumented code may have destructured, bound or promisified the method before it was patched.
  const real = unpatched(fn);
  const detached = holder === value && isMethod ? [withoutReceiver(fn, label, rank)] : [];
  // A silent logger has one empty function for all its levels, and a call of `info` is none of `warn`.
  // Members that share a function with a body are names for one thing, as `read` and `Read` are in gRPC.
  const isOtherMemberToo =
    /^[^{]*\{\s*\}$/.test(sourceOf(real)) &&
    Object.keys(holder).some((other) => {
      const sibling = other === key ? undefined : ownValue(holder, other);
      return isFunction(sibling) && unpatched(sibling) === real;
    });
  const accepts = ({ receiver }: Invocation): boolean =>
    receiver !== undefined && !isOtherMemberToo && inheritsFrom(receiver, value);
  const covered = { rank, watch: () => reportCovering({ owner: holder, key }, patched.site) };
  return [...steps, ...detached, { rank, site: externalSite(real, label), accepts }, covered];
}
