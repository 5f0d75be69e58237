/** One thing that may explain a failing test. */
export interface Noticed {
  kind: (typeof KINDS)[number];
  /** What it is about. */
  id: string;
  line: string;
  /** It stems from a hook, and not from the test itself. */
  isShared?: boolean;
}

/** The likeliest cause of a failure comes first. */
const KINDS = ['unmatched', 'swallowed', 'missed', 'unused', 'perhapsMissed'] as const;

const MAX_NOTES = 5;

/** Lower is likelier. A stub that a hook sets for many tests often goes unused, and rightly. */
function orderOf({ kind, id, isShared }: Noticed, failure: string): number {
  const name = /[\w$#]{3,}(?=\(|$)/.exec(id)?.[0];
  const isMentioned = name !== undefined && failure.split(/[^\w$#]+/).includes(name);
  const isRoutine = kind === 'perhapsMissed' || (kind === 'unused' && isShared === true);
  return Number(isRoutine && !isMentioned) * 100 + KINDS.indexOf(kind) * 2 - Number(isMentioned);
}

/** The lines to show below `failure`, if there are any. */
export function explain(noticed: Noticed[], failure: string): string | undefined {
  // Where an id matched nothing or a call was missed, its unused body is no news.
  const explained = (kinds: string[]): Set<string> =>
    new Set(noticed.flatMap(({ kind, id }) => (kinds.includes(kind) ? id : [])));
  const [unmatched, missed] = [explained(['unmatched']), explained(['missed'])];
  const ranked = noticed
    .filter(({ kind, id }) => kind === 'unmatched' || !unmatched.has(id))
    .filter(
      ({ kind, id, line }) => !(kind === 'unused' && missed.has(id)) && !failure.includes(line),
    )
    .sort((a, b) => orderOf(a, failure) - orderOf(b, failure));
  const all = [...new Set(ranked.map(({ line }) => line))];
  const more = all.length - MAX_NOTES;
  const lines = more > 0 ? [...all.slice(0, MAX_NOTES), `… and ${more} more.`] : all;
  return lines.length > 0
    ? `indirections noticed:\n${lines.map((line) => `- ${line.replaceAll('\n', '\n  ')}`).join('\n')}`
    : undefined;
}

/** Whether the option `strict`, with this value, fails a test for it. */
export const failsUnder = (
  strictness: boolean | 'test',
  { kind, isShared }: Pick<Noticed, 'kind' | 'isShared'>,
): boolean =>
  (kind === 'unused' || kind === 'missed') && (strictness === 'test' ? !isShared : strictness);
