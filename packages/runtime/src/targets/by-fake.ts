// A fake, or a member of one, as a scope. Its members are made when they are read, so they are found as calls come.
import { Rank, type Aim } from '../calls/model';
import { doubleBehind, lineageOf } from '../externals/fakes';
import { ownValue } from '../support/reflect';
import type { Step, TargetOf } from './model';

export function resolveFake({ value, seen }: TargetOf<'fake'>): Step[] {
  if (seen.has(value)) return [];
  seen.add(value);
  const double = doubleBehind(value)!;
  const aim: Aim = {
    // The deeper member is the more specific.
    rank: Rank.owner + 1 - 1 / lineageOf(double).length,
    listsEveryCall: true,
    watch(found) {
      double.scopes.add(found);
      return () => void double.scopes.delete(found);
    },
    accepts: ({ site }) => lineageOf(doubleBehind(site)).includes(double),
  };
  // Another fake may have been given as a member.
  const inner = Object.keys(value)
    .map((key) => ownValue(value, key) as object)
    .filter(doubleBehind);
  return [aim, ...inner.map((each): Step => ({ kind: 'fake', value: each, seen }))];
}
