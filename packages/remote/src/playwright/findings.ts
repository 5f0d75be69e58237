// What the loads of a test's pages, or the processes of its server, have reported.
import type { Noticed } from '@indirections/runtime/for-all';
import type { Report } from '../messages';
import { read, type Written } from '../values';

export class Findings {
  /** By load or process: its latest report. */
  private readonly reports = new Map<string, Report>();
  /** By handle, then by load and position. In the order in which they first came. */
  private readonly entries = new Map<string, Map<string, Written>>();

  /** `isLatest` is false for a report that another has overtaken. */
  add(source: string, report: Report, isLatest = true): void {
    if (isLatest) this.reports.set(source, report);
    for (const [handle, added] of Object.entries(report.entries)) {
      const known = this.entries.get(handle) ?? new Map<string, Written>();
      this.entries.set(handle, known);
      for (const [at, entry] of Object.entries(added)) {
        if (isLatest || !known.has(`${source} ${at}`)) known.set(`${source} ${at}`, entry);
      }
    }
  }

  entriesOf(handle: string): unknown[] {
    return Array.from(this.entries.get(handle)?.values() ?? [], (entry) => read(entry));
  }

  get all(): Report[] {
    return [...this.reports.values()];
  }

  /** An id that one load has matched, or a body that one has called, is in order. */
  get noticed(): Report['noticed'] {
    const reports = this.all.filter(({ hasGuards }) => hasGuards);
    const isSame = (a: Noticed & { from?: number }, b: typeof a): boolean =>
      a.kind === b.kind &&
      a.id === b.id &&
      a.from === b.from &&
      (a.kind !== 'unused' || a.line === b.line);
    const isEverywhere = (one: Report['noticed'][number]): boolean =>
      reports.every(
        ({ outcomes, noticed }) =>
          !outcomes[one.from!]?.hasSet || noticed.some((other) => isSame(one, other)),
      );
    // The latest load knows the most ids to suggest.
    return reports
      .flatMap(({ noticed }) => noticed)
      .filter((one) => (one.kind !== 'unmatched' && one.kind !== 'unused') || isEverywhere(one))
      .filter((one, at, list) => list.findLastIndex((other) => isSame(one, other)) === at);
  }
}
