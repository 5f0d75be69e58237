// Tells which kind of target a test's argument is.
import { Rank } from '../calls/model';
import type { AnyFunction } from '../protocol';
import { IndirectionsError } from '../support/errors';
import { preview } from '../support/preview';
import { isFunction, isObject, ownValue, unwrapInterop } from '../support/reflect';
import type { ReplaceOptions, Target, TargetOf } from './model';

export const asFunction = (fn: AnyFunction, options?: ReplaceOptions): TargetOf<'function'> => ({
  kind: 'function',
  fn,
  rank: Rank.function,
  everywhere: options?.everywhere,
});

/** What React's `memo` and `forwardRef` make is an object, which holds the function that renders. */
export function asComponent(value: unknown): Target | undefined {
  if (!isObject(value) || isFunction(value) || !ownValue(value, '$$typeof') || 'props' in value)
    return undefined;
  const key = Object.hasOwn(value, 'render') ? 'render' : 'type';
  const fn = ownValue(value, key);
  return isFunction(fn) ? { kind: 'component', holder: value, key, fn } : asComponent(fn);
}

/** For the scope of a default behaviour, or an exception from it. */
export function asScope(scope: unknown): Target[] {
  if (Array.isArray(scope)) return scope.flatMap(asScope);
  if (typeof scope === 'string') return [{ kind: 'selector', text: scope }];
  const refuse = (): never => {
    throw new IndirectionsError(
      `${preview(scope)} has no function that can be reached. A scope is a selector, a function, ` +
        'a class, an instance, an object with methods, a module namespace, or a list of them.',
    );
  };
  const value = isObject(scope) ? unwrapInterop(scope) : refuse();
  return [asComponent(value) ?? { kind: 'scope', value, otherwise: refuse }];
}
