// Where the patched loggers hand their records.
import type { LogRecord } from './record';

export interface Sink {
  /** Whether the running code is in the sink's context. */
  isVisible: () => boolean;
  /** True where it keeps the record. */
  offer: (record: LogRecord) => boolean;
  /** The open `console.group` labels. Each test has its own. */
  groups: string[];
}

export const sinks = new Set<Sink>();

let isBusy = false;

/** Runs `work` with capture off: for a filter that logs, and for printing. */
export function uncaptured<Result>(work: () => Result): Result {
  const before = isBusy;
  isBusy = true;
  try {
    return work();
  } finally {
    isBusy = before;
  }
}

export const visibleSinks = (): Sink[] =>
  isBusy ? [] : [...sinks].filter((sink) => sink.isVisible());

/** True where a capture took the record, which must then not reach the real output. */
export function capture(makeRecord: (sink: Sink) => LogRecord): boolean {
  const visible = visibleSinks();
  return uncaptured(() => visible.map((sink) => sink.offer(makeRecord(sink))).includes(true));
}
