// From what a test names to the aims of its rule. Each row gives aims, or narrower targets that
// come through the table again. No row calls another.
import { Rank, type Aim, type Invocation } from '../calls/model';
import { aimAtOutside } from '../outside/scopes';
import { inheritsFrom } from '../support/reflect';
import { resolveFake } from './by-fake';
import { resolveId, resolveSelector } from './by-id';
import { resolveHidden, resolveMember, resolvePatch, resolveProperty } from './by-member';
import { resolveKey, resolveLibraryObject, resolvePackage } from './by-receiver';
import { resolveCallable, resolveMembers, resolveNamespace, resolveScope } from './by-scope';
import { resolveComponent, resolveExternal, resolveFunction, resolveGuarded } from './by-value';
import { asScope } from './classify';
import type { Kind, Step, TargetOf } from './model';
import { resolveReloaded } from './reloaded';

const TABLE: { [Each in Kind]: (target: TargetOf<Each>) => Step[] } = {
  // What a test writes.
  id: resolveId, // 'src/cart.ts:total'
  selector: resolveSelector, // 'src/db/**'
  function: resolveFunction, // total
  component: resolveComponent, // memo(Price)
  member: resolveMember, // cart, 'add'
  scope: resolveScope, // any object that is given to setDefault
  outside: ({ scope, isException }) => [aimAtOutside(scope, isException)], // Outside.network()

  // What a scope turns out to be.
  callable: resolveCallable, // a function or class, with its statics and methods
  fake: resolveFake,
  namespace: resolveNamespace, // import * as db
  members: resolveMembers, // an instance or a plain object
  package: resolvePackage,
  libraryObject: resolveLibraryObject, // an SDK's client

  // What a member or a variable turns out to be.
  property: resolveProperty,
  hidden: resolveHidden, // #check, or a field of instances yet to be made
  variables: ({ path, find }) => [
    { rank: Rank.function, path, variables: (...given) => find(...given).flatMap(aimAt) },
  ],

  // Where its calls are caught.
  guarded: resolveGuarded, // in its guard
  external: resolveExternal, // in the routes, by its value
  key: resolveKey, // in the routes, by its receiver and key
  reloaded: resolveReloaded, // in the routes, in a later load of its package
  patch: resolvePatch, // in the property that holds it
};

const resolve = <Each extends Kind>(target: TargetOf<Each>): Step[] => TABLE[target.kind](target);

/** With `everywhere`, each narrower target has that option too. */
function aimsOf(step: Step, everywhere?: boolean): Aim[] {
  const { onlyOn, onlyWhen } = step;
  const steps = 'kind' in step ? resolve(everywhere ? { ...step, everywhere } : step) : undefined;
  const aims = steps?.flatMap((each) => aimsOf(each, everywhere)) ?? [step as Aim];
  if (aims.length === 0 && 'otherwise' in step && step.otherwise)
    return step.otherwise().flatMap(aimAt);
  if (!onlyOn && !onlyWhen) return aims;
  const applies = ({ receiver }: Invocation): boolean =>
    (!onlyOn || inheritsFrom(receiver, onlyOn)) && (onlyWhen?.() ?? true);
  return aims.map((aim) => ({
    ...aim,
    accepts: (call) => applies(call) && (aim.accepts?.(call) ?? true),
  }));
}

export const aimAt = (step: Step): Aim[] => aimsOf(step);

export const aimAtScope = (scope: unknown, everywhere?: boolean): Aim[] =>
  asScope(scope).flatMap((target) => aimsOf(target, everywhere));

export const aimAtException = (except: unknown): Aim[] => asScope(except, true).flatMap(aimAt);
