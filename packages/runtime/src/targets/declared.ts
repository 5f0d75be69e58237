// The members that a `proxy` lacks, since no constructor ran or no subclass wrote them.
import type { GuardSite, Site } from '../calls/model';
import { patchSite } from '../externals/patch';
import { siteOf } from '../calls/loads';
import type { Access } from '../protocol/hub';
import { IndirectionsError } from '../support/errors';
import { quote } from '../support/preview';
import { classOfPrototype, ownPrototypeChainOf } from '../support/reflect';
import { hiddenMembers, parseKey, spellKey } from './members';

const proxies = new WeakSet<object>();

/** Undefined for a class without guards. */
const classesOf = (instance: object): (GuardSite | undefined)[] =>
  ownPrototypeChainOf(instance)
    .slice(1)
    .map((link) => siteOf(classOfPrototype(link)));

const idIn = (owner: GuardSite, key: PropertyKey): string =>
  owner.id.replace(/constructor$/, () => String(key));

/** Its property stays only where `stays` is set, and is otherwise there while it has a rule. */
function placeholder(
  instance: object,
  key: PropertyKey,
  access: Access,
  id: string,
  stays: boolean,
): Site {
  const missing = (): never => {
    throw new IndirectionsError(
      `${quote(id)} has no code in a proxy: it is abstract, or the constructor would have made it. Give it a body with replace.`,
    );
  };
  if (stays)
    Object.defineProperty(instance, key, { value: missing, configurable: true, writable: true });
  const spelling = `instance, ${quote(String(spellKey(key, access)))}`;
  return patchSite({ holder: instance, key, access }, missing, { id, spelling });
}

/** Makes `instance` a proxy. Its arrow fields and abstract methods then follow its behaviour. */
export function addPlaceholders(instance: object): Site[] {
  proxies.add(instance);
  const fields = hiddenMembers(instance).flatMap(({ site }) => {
    const { id, key, empty } = site;
    if (site.private || key === undefined || Object.hasOwn(instance, key)) return [];
    const promised = site.async ?? site.promised;
    return Object.assign(placeholder(instance, key, 'value', id, true), { empty, promised });
  });
  const abstracts = classesOf(instance).flatMap((owner) =>
    (owner?.abstracts ?? []).flatMap((key) =>
      key in instance ? [] : placeholder(instance, key, 'value', idIn(owner!, key), true),
    ),
  );
  return [...fields, ...abstracts];
}

/** For a member of a proxy that is only declared. What a class without guards declares is not known, so any key may be one. */
export function declaredSite(instance: object, spelt: PropertyKey): Site | undefined {
  const { key, access } = parseKey(spelt);
  if (!proxies.has(instance) || String(key).startsWith('#')) return undefined;
  if (access === 'value' && key in instance) return undefined;
  const classes = classesOf(instance);
  const owner = classes.find((site) => site?.declares?.includes(key as string));
  if (!owner && !classes.includes(undefined) && typeof key !== 'symbol') return undefined;
  const name = spellKey(key, access);
  return placeholder(instance, key, access, owner ? idIn(owner, name) : String(name), false);
}
