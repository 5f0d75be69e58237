// Where the patched loggers hand their records.
import type { OptionalSource } from './options';
import type { LogRecord } from './record';

export interface Sink {
  /** Whether the running code is in the sink's context. */
  isVisible: () => boolean;
  /** True where it keeps the record. */
  offer: (record: LogRecord) => boolean;
  /** The open `console.group` labels. Each test has its own. */
  groups: string[];
  /** The sources that it takes beyond console, pino and winston. */
  also: readonly OptionalSource[];
  /** Fails its test later, since the code that logs must not see the error. */
  fail: (error: unknown) => void;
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

export const visibleSinks = (source?: OptionalSource): Sink[] =>
  isBusy
    ? []
    : [...sinks].filter((sink) => sink.isVisible() && (!source || sink.also.includes(source)));

/** True where a capture took the record, which must then not reach the real output. */
export function capture(makeRecord: (sink: Sink) => LogRecord, source?: OptionalSource): boolean {
  const takes = (sink: Sink): boolean => {
    try {
      return sink.offer(makeRecord(sink));
    } catch (error) {
      sink.fail(error);
      return false;
    }
  };
  const visible = visibleSinks(source);
  return uncaptured(() => visible.map(takes).includes(true));
}
