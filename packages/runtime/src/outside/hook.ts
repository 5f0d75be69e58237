import { divert } from '../externals/patch';
import type { AnyFunction } from '../protocol/hub';
import { bindingOf } from '../support/node-binding';
import { mainProcess } from '../support/platform';
import { construct, isFunction, isObject } from '../support/reflect';
import type { Undo } from './model';

function divertTo(owner: unknown, key: string, make: (real: AnyFunction) => AnyFunction): Undo {
  const found: unknown = isObject(owner) ? Reflect.get(owner, key) : undefined;
  if (!isFunction(found)) return () => {};
  return divert({ holder: owner as object, key, access: 'value' }, found, make);
}

/** Runs `around` in place of a method, if the platform has that. A test's own replacement of the method answers first. */
export const hookMethod = <Receiver>(
  owner: unknown,
  key: string,
  around: (real: AnyFunction, receiver: Receiver, args: unknown[]) => unknown,
): Undo =>
  divertTo(
    owner,
    key,
    (real) =>
      function (this: Receiver, ...args: unknown[]): unknown {
        return around(real, this, args);
      },
  );

/** As `hookMethod`, for a class. `make` builds the real instance. */
export const hookConstructor = (
  owner: unknown,
  key: string,
  around: (make: (args: unknown[]) => object, args: unknown[]) => object,
): Undo =>
  divertTo(
    owner,
    key,
    (real) =>
      new Proxy(real, {
        construct: (_, args, newTarget) =>
          around((given) => construct(real, given, newTarget) as object, args),
      }),
  );

export const nodeBinding = (name: string): Record<string, unknown> | undefined =>
  bindingOf(mainProcess()!, name);
