import { undisturbed } from '../support/bookkeeping';
import { isWithin, undoAtEnd, type Context } from '../contexts/context';
import { contextToSetIn } from '../contexts/late-work';
import { restorable, type Restorable } from '../support/restorable';
import { builtinName } from '../externals/origins';
import { syncNodeExports } from '../externals/node-exports';
import { replaceEnv } from '../outside/env';
import { realEnv } from '../support/env-proxies';
import { IndirectionsError } from '../support/errors';
import { overlay, valueLayer } from '../support/overlay';
import { nodeProcess } from '../support/platform';
import { preview, quote } from '../support/preview';
import { isNamespace, isObject, unwrapInterop } from '../support/reflect';
import { parseId } from '../targets/ids';
import type { ValueId, ValueOf } from '../targets/types';
import { holdBinding, idOfExport } from './bindings';

interface Claim {
  /** An object, or the path of a module. */
  owner: unknown;
  key: PropertyKey;
  context: Context;
}

const claims = new Set<Claim>();

/** A value has no call at which to ask who is looking, so two flows cannot each have their own. */
function hold(owner: unknown, key: PropertyKey, change: () => () => void): Restorable {
  const context = contextToSetIn();
  for (const other of claims) {
    if (other.owner === owner && other.key === key && !isWithin(context.flow, other.context.flow)) {
      throw new IndirectionsError(
        `${quote(String(key))} is already held by a context that runs side by side with this one, and ` +
          'everything sees a replaced value. Run the two one after the other, or replace a function that reads it.',
      );
    }
  }
  const undo = change();
  const claim = { owner, key, context };
  claims.add(claim);
  const release = (): void => {
    claims.delete(claim);
    undo();
  };
  return restorable({}, undoAtEnd(context, release));
}

function holdId(id: string, value: unknown): Restorable {
  const { path, name } = parseId(id);
  return hold(path, name, () => holdBinding(id, value));
}

function changeProperty(owner: object, key: PropertyKey, value: unknown): () => void {
  if (owner === nodeProcess?.env) {
    /* eslint-disable-next-line @typescript-eslint/no-base-to-string -- as Node converts it */
    return overlay(owner, key, value === undefined ? () => value : valueLayer(String(value), true));
  }
  const isWholeEnv = owner === nodeProcess && key === 'env';
  const undo = isWholeEnv
    ? replaceEnv(value)
    : overlay(owner, key, valueLayer(value, !(key in owner)));
  if (builtinName(owner) === undefined) return undo;
  syncNodeExports();
  return () => (undo(), syncNodeExports());
}

function holdProperty(owner: unknown, key: PropertyKey, value: unknown): Restorable {
  if (!isObject(owner)) {
    throw new IndirectionsError(
      `replaceValue needs an id and a value, or an owner, a key and a value, but got ${preview(owner)} first.`,
    );
  }
  const id = typeof key === 'string' && isNamespace(owner) ? idOfExport(owner, key) : undefined;
  if (id !== undefined) return holdId(id, value);
  const holder = realEnv(unwrapInterop(owner));
  return hold(holder, key, () => changeProperty(holder, key, value));
}

/** Gives a module-level variable another value, for everything, until the context ends. */
export function replaceValue<Key extends ValueId>(
  id: Key,
  value: NoInfer<ValueOf<Key>>,
): Restorable;
/** Gives a property another value, for everything, until the context ends. */
export function replaceValue<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  key: Key,
  value: NoInfer<Owner[Key]>,
): Restorable;
export function replaceValue(target: unknown, second: unknown, third?: unknown): Restorable {
  return undisturbed(() =>
    typeof target === 'string'
      ? holdId(target, second)
      : holdProperty(target, second as PropertyKey, third),
  );
}
