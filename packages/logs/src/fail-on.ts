// The option `failOn`: a record that no check has matched fails its context.
import { thrownFrom } from '@indirections/runtime/for-all';
import { describeRecords } from './describe';
import { LEVELS, type LogLevel, type LogRecord } from './record';
import { isChecked } from './sinks';

export function failingOn(level: LogLevel): {
  add: (record: LogRecord) => void;
  check: () => void;
} {
  const severe: { record: LogRecord; origin: Error }[] = [];
  return {
    add(record) {
      if (LEVELS.indexOf(record.level) >= LEVELS.indexOf(level))
        severe.push({ record, origin: new Error() });
    },
    check() {
      const open = severe.filter(({ record }) => !isChecked(record));
      if (open.length === 0) return;
      const message =
        `No check has matched what was logged at the level ${level} or above:\n` +
        `${describeRecords(open.map(({ record }) => record))}\n` +
        'If it is expected, match it with verify, verifySequence or waitFor, on any capture.';
      throw thrownFrom(open[0]!.origin, new Error(message));
    },
  };
}
