import { builtinName, packageName } from '../externals/origins';
import { siteOf } from '../calls/loads';
import {
  classOfPrototype,
  isFunction,
  isPlainObject,
  nameOf,
  prototypeChainOf,
} from '../support/reflect';

/** An object whose members are being aimed at. */
export interface Owner {
  value: object;
  rank: number;
  /** Its name, where it is a global, a module of Node or a package. */
  provider: string | undefined;
}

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
