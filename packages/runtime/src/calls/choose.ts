import { bookkeeping } from '../support/bookkeeping';
import { currentPosition, isStray, sees } from '../contexts/context';
import {
  Rank,
  type Action,
  type Aim,
  type Armed,
  type GuardSite,
  type Invocation,
  type Rule,
} from './model';

/** What to do with one call. */
export interface Verdict {
  /** The rule that decides the outcome. Without one, the real code runs. */
  winner: Rule | undefined;
  action: Action | undefined;
  /** The spies and traces that see it. */
  watchers: Rule[] | undefined;
}

function spares(aim: Aim, invocation: Invocation): boolean {
  const reaches = (site: Invocation['site']): boolean =>
    aim.site
      ? aim.site === site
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

function weigh(invocation: Invocation): Verdict | undefined {
  const { flow, suspensions } = currentPosition();
  if (suspensions.length > 0 && suspensions.some(({ active }) => active)) return undefined;
  let best: Armed | undefined;
  let chosen: Action | undefined;
  let watchers: Rule[] | undefined;
  const all = invocation.site.armed;
  for (let index = 0; index < all.length; index++) {
    const armed = all[index]!;
    const { rule, aim } = armed;
    const isSeen = sees(flow, rule.context) || ('handle' in rule.action && isStray(rule.context));
    if (!isSeen || aim.accepts?.(invocation) === false) continue;
    if (rule.except.length > 0 && isExcepted(rule, invocation)) continue;
    if (rule.answers?.isSavedOriginal(invocation)) continue;
    const watches = rule.action.kind === 'spy' || rule.action.kind === 'trace';
    if (watches && !watchers?.includes(rule)) (watchers ??= []).push(rule);
    if (best && (rankOf(armed) - rankOf(best) || rule.serial - best.rule.serial) <= 0) continue;
    const action =
      rule.answers?.bodyFor(invocation.args, invocation.site) ??
      (watches ? undefined : rule.action);
    if (!action) continue;
    best = armed;
    chosen = action;
  }
  return best || watchers ? { winner: best?.rule, action: chosen, watchers } : undefined;
}

/** Every replaced call passes here, so neither this nor `weigh` makes a closure or an iterator. */
export function choose(invocation: Invocation): Verdict | undefined {
  if (bookkeeping.isOn) return undefined;
  bookkeeping.isOn = true;
  try {
    return weigh(invocation);
  } finally {
    bookkeeping.isOn = false;
  }
}

export const keepsRealCode = ({ action }: Verdict): boolean =>
  !action || (action.kind === 'default' && action.behavior === 'Fallthrough');
