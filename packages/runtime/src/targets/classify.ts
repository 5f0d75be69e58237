// Tells which kind of target a test's argument is.
import { labelClosure } from '../calls/guards';
import { Rank, type Label } from '../calls/model';
import { doubleBehind } from '../externals/fakes';
import { guardOf } from '../calls/loads';
import { isOutsideScope, refuseUncalledOutside } from '../outside/scopes';
import type { AnyFunction } from '../protocol/hub';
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

/** An anonymous function that the project's code has made. It has a guard, but takes its name from `label`. */
export function asClosure(fn: AnyFunction, label: Label, rank: number): Target | undefined {
  const site = guardOf(fn);
  if (!site?.closure) return undefined;
  labelClosure(fn, site, label);
  return { kind: 'guarded', site, fn, rank };
}

/** What React's `memo` and `forwardRef` make is an object, which holds the function that renders. */
export function asComponent(value: unknown): Target | undefined {
  if (!isObject(value) || isFunction(value) || !ownValue(value, '$$typeof') || 'props' in value)
    return undefined;
  const key = Object.hasOwn(value, 'render') ? 'render' : 'type';
  const fn = ownValue(value, key);
  return isFunction(fn) ? { kind: 'component', holder: value, key, fn } : asComponent(fn);
}

/** For the scope of a default behaviour, or an exception from it. */
export function asScope(scope: unknown, isException = false): Target[] {
  if (Array.isArray(scope)) return scope.flatMap((each) => asScope(each, isException));
  if (isOutsideScope(scope)) return [{ kind: 'outside', scope, isException }];
  refuseUncalledOutside(scope);
  if (typeof scope === 'string') return [{ kind: 'selector', text: scope }];
  if (doubleBehind(scope)) return [{ kind: 'fake', value: scope as object, seen: new Set() }];
  const refuse = (): never => {
    throw new IndirectionsError(
      `${preview(scope)} has no function that can be reached. A scope is a selector, a function, ` +
        'a class, an instance, an object with methods, a fake, a module namespace, one from Outside, or a list of them.',
    );
  };
  const value = isObject(scope) ? unwrapInterop(scope) : refuse();
  return [asComponent(value) ?? { kind: 'scope', value, otherwise: refuse }];
}
