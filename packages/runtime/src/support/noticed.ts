/** One thing that may explain a failing test. */
export interface Noticed {
  kind: (typeof KINDS)[number];
  /** What it is about. */
  id: string;
  line: string;
}

const KINDS = ['unmatched', 'swallowed', 'missed', 'unused'] as const;

const MOST_OF_A_KIND = 5;

/** The lines to show below `failure`, if there are any. */
export function explain(noticed: Noticed[], failure: string): string | undefined {
  const unmatched = new Set(noticed.flatMap(({ kind, id }) => (kind === 'unmatched' ? id : [])));
  const lines = KINDS.flatMap((wanted) => {
    const own = noticed.filter(
      ({ kind, id }) => kind === wanted && (kind === 'unmatched' || !unmatched.has(id)),
    );
    const texts = [...new Set(own.map(({ line }) => line))].filter(
      (line) => !failure.includes(line),
    );
    const more = texts.length - MOST_OF_A_KIND;
    return more > 0 ? [...texts.slice(0, MOST_OF_A_KIND), `… and ${more} more of these.`] : texts;
  });
  return lines.length > 0
    ? `indirections noticed:\n${lines.map((line) => `- ${line.replaceAll('\n', '\n  ')}`).join('\n')}`
    : undefined;
}
