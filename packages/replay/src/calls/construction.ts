// A client or a repository holds a connection, which only its methods need, and those are replayed too.
// So a `new` stores the fields that it can, and code outside the scope must not read the others.
import type { AnyFunction } from '@indirections/runtime/protocol';
import { ownValue } from '@indirections/runtime/reflect';
import { store, type Storing } from '../values/store';
import { define, partlyStored, Unstorable, type Fields, type Stored } from '../values/stored';

export interface Construction {
  constructs: Fields;
  /** The keys of the fields that could not be stored. */
  omits: string[];
}

/** The field stays as it is, but `onRead` is called ahead of each read. */
function watchField(instance: object, key: string, onRead: () => void): void {
  let value = ownValue(instance, key);
  const get = (): unknown => (onRead(), value);
  const set = (given: unknown): void => void (value = given);
  Reflect.defineProperty(instance, key, { get, set, enumerable: true, configurable: true });
  partlyStored.add(instance);
}

export function storeConstruction(
  instance: object,
  storing: Storing,
  onRead: (cause: Unstorable) => void,
): Construction {
  const construction: Construction = { constructs: {}, omits: [] };
  for (const key of Object.keys(instance)) {
    try {
      const { fields } = store(
        Object.assign(Object.create(null) as object, {
          [key]: Reflect.get(instance, key) as unknown,
        }),
        'instance',
        storing,
      ) as { fields: Fields };
      define(construction.constructs, key, fields[key]);
    } catch (error) {
      if (!(error instanceof Unstorable)) throw error;
      construction.omits.push(key);
      if ('value' in Object.getOwnPropertyDescriptor(instance, key)!)
        watchField(instance, key, () => onRead(error));
    }
  }
  return construction;
}

export function playConstruction(
  { constructs, omits }: Construction,
  newTarget: AnyFunction,
  revive: (stored: Stored) => unknown,
  onRead: (key: string) => never,
): object {
  const instance = Object.create(newTarget.prototype as object) as object;
  const fields = revive({ $: 'Object', fields: constructs }) as object;
  for (const [key, value] of Object.entries(fields)) define(instance, key, value);
  for (const key of omits) watchField(instance, key, () => onRead(key));
  return instance;
}
