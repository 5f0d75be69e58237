// What a `new` of the scope's own class gives is a real instance, since its methods are replayed too.
// Its live fields are handles to code outside the scope.
import { ownValue, type AnyFunction } from '@indirections/runtime/for-all';
import { define, partlyStored, pathText, type Fields } from '../values/stored';
import type { Edge } from './edge';
import { cannotReplay, give, take } from './values';

export interface Construction {
  constructs: Fields;
  /** Only in version 1: the keys of the fields that could not be stored. */
  omits?: string[];
}

/** `read` gets what the field holds, and gives what its reader is to see. */
function watchField(instance: object, key: string, read: (value: unknown) => unknown): void {
  let value = ownValue(instance, key);
  const get = (): unknown => read(value);
  const set = (given: unknown): void => void (value = given);
  Reflect.defineProperty(instance, key, { get, set, enumerable: true, configurable: true });
  partlyStored.add(instance);
}

export function storeConstruction(edge: Edge, label: string, instance: object): Construction {
  const constructs: Fields = {};
  for (const key of Object.keys(instance)) {
    const real: unknown = Reflect.get(instance, key);
    const { stored, given } = take(edge, `${label}.${key}`, real, `instance.${key}`);
    define(constructs, key, stored);
    if (!Object.is(given, real) && 'value' in Object.getOwnPropertyDescriptor(instance, key)!)
      watchField(instance, key, (value) => (value === real && edge.side.isOutside ? given : value));
  }
  return { constructs };
}

export function playConstruction(
  edge: Edge,
  label: string,
  { constructs, omits = [] }: Construction,
  newTarget: AnyFunction,
): object {
  const instance = Object.create(newTarget.prototype as object) as object;
  const watched: Edge = {
    ...edge,
    standInOf: (...given) => (partlyStored.add(instance), edge.standInOf(...given)),
  };
  // Version 1 stored each field inside an object, which its references start at.
  const fieldOf = (key: string, stored: Fields[string]): unknown =>
    edge.recording.isVersion1
      ? ownValue(give(edge, label, { $: 'Object', fields: { [key]: stored } }) as object, key)
      : give(watched, `${label}.${key}`, stored);
  for (const [key, stored] of Object.entries(constructs))
    define(instance, key, fieldOf(key, stored));
  for (const key of omits) {
    watchField(instance, key, () => {
      throw cannotReplay(edge, `${pathText(['instance', key])} is read, and could not be stored`);
    });
  }
  return instance;
}
