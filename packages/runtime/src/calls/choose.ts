import { bookkeeping } from '../support/bookkeeping';
import { currentPosition, isStray, sees, type AsyncFlow } from '../contexts/context';
import {
  Rank,
  type Action,
  type Aim,
  type Armed,
  type GuardSite,
  type Invocation,
  type Rule,
  type Site,
} from './model';

/** What to do with one call. */
export interface Verdict {
  /** The rule that decides the outcome. Without one, the real code runs. */
  winner: Rule | undefined;
  action: Action | undefined;
  /** Where the winner's rule is, which may be further on than where the call is. */
  site?: Site;
  /** The spies and traces that see it. */
  watchers: Rule[] | undefined;
}

function spares(aim: Aim, invocation: Invocation): boolean {
  const reaches = (site: Invocation['site']): boolean =>
    aim.site
      ? aim.site === site || (aim.site.isExternal === true && aim.site.real === site.real)
      : site.module
        ? aim.covers?.(site as GuardSite) === true
        : aim.watch !== undefined && aim.accepts !== undefined;
  let { site } = invocation;
  if (reaches(site) && (aim.accepts?.(invocation) ?? true)) return true;
  while (site.parent !== undefined) {
    site = site.module!.sites[site.parent]!;
    if (reaches(site)) return true;
  }
  return false;
}

const isExcepted = ({ except }: Rule, invocation: Invocation): boolean =>
  except.some((aim) => spares(aim, invocation));

/** Any body outranks any default. */
const rankOf = ({ rule, aim }: Armed): number =>
  rule.action.kind === 'default' ? aim.rank : aim.rank + Rank.instance + 1;

/** A verdict in the making. */
interface Tally extends Verdict {
  rank: number;
}

function weighSite(invocation: Invocation, flow: AsyncFlow, tally: Tally): void {
  const all = invocation.site.armed;
  for (let index = 0; index < all.length; index++) {
    const armed = all[index]!;
    const { rule, aim } = armed;
    const isSeen = sees(flow, rule.context) || ('handle' in rule.action && isStray(rule.context));
    if (!isSeen || aim.accepts?.(invocation) === false) continue;
    if (rule.except.length > 0 && isExcepted(rule, invocation)) continue;
    if (rule.answers?.isSavedOriginal(invocation)) continue;
    const watches = rule.action.kind === 'spy' || rule.action.kind === 'trace';
    if ((watches || aim.listsEveryCall) && !tally.watchers?.includes(rule))
      (tally.watchers ??= []).push(rule);
    const rank = rankOf(armed);
    if (tally.winner && (rank - tally.rank || rule.serial - tally.winner.serial) <= 0) continue;
    const action =
      rule.answers?.bodyFor(invocation.args, invocation.site) ??
      (watches ? undefined : rule.action);
    if (!action) continue;
    tally.winner = rule;
    tally.action = action;
    tally.site = invocation.site;
    tally.rank = rank;
  }
}

const NO_SITES: readonly Site[] = [];

/**
 * The one rule that picks a call's winner. `further` are the other sites that the call would pass.
 * Every replaced call comes here, so it makes no closure and no iterator.
 */
export function weigh(invocation: Invocation, further = NO_SITES): Verdict | undefined {
  const { flow, suspensions } = currentPosition();
  if (suspensions.length > 0 && suspensions.some(({ active }) => active)) return undefined;
  const tally: Tally = {
    winner: undefined,
    action: undefined,
    site: undefined,
    watchers: undefined,
    rank: 0,
  };
  weighSite(invocation, flow, tally);
  for (let index = 0; index < further.length; index++)
    weighSite({ ...invocation, site: further[index]! }, flow, tally);
  return tally.winner || tally.watchers ? tally : undefined;
}

/** As `weigh`, for a call that is being made. The runtime's own calls get no verdict. */
export function choose(invocation: Invocation, further?: readonly Site[]): Verdict | undefined {
  if (bookkeeping.isOn) return undefined;
  bookkeeping.isOn = true;
  try {
    return weigh(invocation, further);
  } finally {
    bookkeeping.isOn = false;
  }
}

export const keepsRealCode = ({ action }: Verdict): boolean =>
  !action || (action.kind === 'default' && action.behavior === 'Fallthrough');
