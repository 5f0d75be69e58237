// Where the real function is handed on though a setting is for it, this is how that is said:
// below a failing test, and as a failure under `strict`.
import { currentContext } from '../contexts/context';
import { markOrigin } from '../support/errors';
import { weigh } from './choose';
import type { Invocation, Rule } from './model';

interface MissOptions {
  /** The test may have wanted this, so it is shown but fails nothing. */
  mayBeMeant?: boolean;
}

export function reportMissOf(rule: Rule, id: string, line: string, options?: MissOptions): void {
  const { doubts } = currentContext();
  const kind = options?.mayBeMeant ? 'perhapsMissed' : 'missed';
  if (
    doubts.some(
      (doubt) => doubt.kind === kind && doubt.isShared === rule.isShared && doubt.text('') === line,
    )
  )
    return;
  doubts.push({ kind, id, text: () => line, origin: markOrigin(), isShared: rule.isShared });
}

/** Says nothing where the running code sees no setting that would have taken `invocation`. */
export function reportMiss(invocation: Invocation, line: string, options?: MissOptions): void {
  const { winner, action, watchers } = weigh(invocation) ?? {};
  const isFallthrough = action?.kind === 'default' && action.behavior === 'Fallthrough';
  const rule = (!isFallthrough && winner) || watchers?.find((each) => each.action.kind === 'spy');
  if (rule) reportMissOf(rule, invocation.site.id, line, options);
}
