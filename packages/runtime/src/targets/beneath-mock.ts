// A test may name a method that another tool's mock stands in for. Restoring that mock takes our
// stand-in away with it, so the setting also aims at the method that comes back.
import { siteOf } from '../calls/loads';
import { functionsKeptBy, isAnyToolsMock } from '../externals/other-mocks';
import { unpatched } from '../externals/patch';
import { getPrototypeOf, ownValue } from '../support/reflect';
import { findMember } from './members';
import type { Step, TargetOf } from './model';

export function beneathMock({ owner, property }: TargetOf<'property'>): Step[] {
  const { holder, key } = property;
  const mock = unpatched(property.fn);
  if (!isAnyToolsMock(mock)) return [];
  const own = functionsKeptBy(mock).flatMap((fn): Step[] => {
    const site = siteOf(fn);
    if (!site || site.unguarded || site.key !== key) return [];
    const onlyWhen = (): boolean => ownValue(holder, key) === fn;
    return [{ kind: 'guarded', site, fn, rank: owner.rank, onlyOn: owner.value, onlyWhen }];
  });
  const prototype = getPrototypeOf(holder);
  const inherited = prototype && findMember(prototype, key);
  if (!inherited || siteOf(unpatched(inherited.fn))?.unguarded) return own;
  const onlyWhen = (): boolean => !Object.hasOwn(holder, key);
  return [...own, { kind: 'property', owner, property: inherited, onlyWhen }];
}
