// Where the patched loggers hand their records.
import { internals } from '@indirections/runtime/for-extensions';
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

/** A module reset loads this package again, and a capture in a set-up file must still see every record. */
const state = internals.shared('logs', {
  sinks: new Set<Sink>(),
  isBusy: false,
  /** Each capture has its own record of one call of a logger. They share this. */
  calls: new WeakMap<LogRecord, { isChecked: boolean }>(),
});

export const { sinks } = state;

export function markChecked(records: LogRecord[]): void {
  for (const record of records) Object.assign(state.calls.get(record) ?? {}, { isChecked: true });
}

export const isChecked = (record: LogRecord): boolean => state.calls.get(record)!.isChecked;

/** Runs `work` with capture off: for a filter that logs, and for printing. */
export function uncaptured<Result>(work: () => Result): Result {
  const before = state.isBusy;
  state.isBusy = true;
  try {
    return work();
  } finally {
    state.isBusy = before;
  }
}

export const visibleSinks = (source?: OptionalSource): Sink[] =>
  state.isBusy
    ? []
    : [...sinks].filter((sink) => sink.isVisible() && (!source || sink.also.includes(source)));

/** True where a capture took the record, which must then not reach the real output. */
export function capture(makeRecord: (sink: Sink) => LogRecord, source?: OptionalSource): boolean {
  const call = { isChecked: false };
  const takes = (sink: Sink): boolean => {
    try {
      const record = makeRecord(sink);
      state.calls.set(record, call);
      return sink.offer(record);
    } catch (error) {
      sink.fail(error);
      return false;
    }
  };
  const visible = visibleSinks(source);
  return uncaptured(() => visible.map(takes).includes(true));
}
