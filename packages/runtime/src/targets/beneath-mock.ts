// A test may name a method that another tool's mock stands in for. Restoring that mock takes our
// stand-in away with it, so the setting also aims at the method that comes back.
import { siteOf } from '../calls/loads';
import { functionsKeptBy, isAnyToolsMock } from '../externals/other-mocks';
import { unpatched } from '../externals/patch';
import type { AnyFunction } from '../protocol/hub';
import { canDefine, getPrototypeOf, ownValue } from '../support/reflect';
import { findMember } from './members';
import type { Step, TargetOf } from './model';

export function beneathMock({ owner, property }: TargetOf<'property'>): Step[] {
  const { holder, key } = property;
  const mock = unpatched(property.fn);
  if (!isAnyToolsMock(mock)) return [];
  const kept = functionsKeptBy(mock);
  const prototype = getPrototypeOf(holder);
  const inherited = prototype && findMember(prototype, key);
  if (inherited && kept.includes(inherited.fn)) {
    const isReachable =
      canDefine(inherited.holder, key) && !siteOf(unpatched(inherited.fn))?.unguarded;
    const onlyWhen = (): boolean =>
      unpatched(Reflect.get(holder, key) as AnyFunction) === unpatched(inherited.fn);
    return isReachable ? [{ kind: 'property', owner, property: inherited, onlyWhen }] : [];
  }
  return kept.flatMap((fn): Step[] => {
    const site = siteOf(fn);
    if (!site || site.unguarded) return [];
    const onlyWhen = (): boolean => ownValue(holder, key) === fn;
    return [{ kind: 'guarded', site, fn, rank: owner.rank, onlyOn: owner.value, onlyWhen }];
  });
}
