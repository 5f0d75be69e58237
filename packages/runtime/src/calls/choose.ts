import { currentPosition, sees } from '../contexts/context';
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

let busy = false;

/**
 * Runs the runtime's own bookkeeping with every rule off. Without this, a spy on
 * `Array.prototype.push` would be asked to record its own recording.
 */
export function undisturbed<Result>(work: () => Result): Result {
  const before = busy;
  busy = true;
  try {
    return work();
  } finally {
    busy = before;
  }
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

/** Any body outranks any default. */
const rankOf = ({ rule, aim }: Armed): number =>
  rule.action.kind === 'default' ? aim.rank : aim.rank + Rank.instance + 1;

function weigh(invocation: Invocation): Verdict | undefined {
  const { flow, suspensions } = currentPosition();
  if (suspensions.some(({ active }) => active)) return undefined;
  let best: Armed | undefined;
  let chosen: Action | undefined;
  let watchers: Rule[] | undefined;
  for (const armed of invocation.site.armed) {
    const { rule, aim } = armed;
    if (!sees(flow, rule.context) || aim.accepts?.(invocation) === false) continue;
    if (rule.except.some((exception) => spares(exception, invocation))) continue;
    if (rule.answers?.isCallingOriginal(invocation.site)) continue;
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

export const choose = (invocation: Invocation): Verdict | undefined =>
  busy ? undefined : undisturbed(() => weigh(invocation));

export const keepsRealCode = ({ action }: Verdict): boolean =>
  !action || (action.kind === 'default' && action.behavior === 'Fallthrough');
