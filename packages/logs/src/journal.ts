import { checkKeys, IndirectionsError, preview } from '@indirections/runtime/for-all';
import { describeRecords, describeValue, numbered } from './describe';
import { compilePattern, type LogPattern } from './patterns';
import { clearTimeout, setTimeout } from './platform';
import type { LogRecord } from './record';
import { markChecked } from './sinks';

/** Records, and the checks on them. */
export interface Logs {
  readonly records: LogRecord[];
  /** The last record. Throws where there is none. */
  readonly latest: LogRecord;
  clear(): void;
  /** Throws unless a record matches or, given `times`, unless exactly that many do. */
  verify(pattern: LogPattern, options?: { times?: number }): void;
  /** Throws unless the records match the patterns one for one, in order. */
  verifySequence(patterns: LogPattern[]): void;
  /** The first record that matches, past or future. Rejects after `timeout` milliseconds. */
  waitFor(pattern: LogPattern, options?: { timeout?: number }): Promise<LogRecord>;
}

const DEFAULT_TIMEOUT = 1000;

/** An error whose stack starts at the test's call of `from`. */
/* eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- as captureStackTrace takes it */
function failure(message: string, from: Function): Error {
  const error = new Error(message);
  (Error as Partial<ErrorConstructor>).captureStackTrace?.(error, from);
  return error;
}

function readCount(call: string, options: object, key: string): number | undefined {
  checkKeys(call, options, [key]);
  const count: unknown = Reflect.get(options, key);
  if (count === undefined || (Number.isInteger(count) && (count as number) >= 0))
    return count as number | undefined;
  throw new IndirectionsError(
    `\`${key}\` must be a whole number, zero or more, but it is ${preview(count)}.`,
  );
}

const plural = (count: number): string => `${count} ${count === 1 ? 'record' : 'records'}`;

export function createJournal(): { logs: Logs; add: (record: LogRecord) => void } {
  const records: LogRecord[] = [];
  const waiting = new Set<(record: LogRecord) => void>();
  const report = (headline: string, expected: string): string =>
    `${headline}\n\nExpected:\n${expected}\n\nLogged:\n${describeRecords(records)}`;

  function latest(): LogRecord {
    const record = records.at(-1);
    if (record) return record;
    throw failure(
      'Nothing was logged. Capture before the code runs, and check the filters and the level of its logger.',
      latest,
    );
  }

  const verify: Logs['verify'] = (pattern, options = {}) => {
    const times = readCount('verify', options, 'times');
    const matching = records.filter(compilePattern(pattern));
    const found = matching.length;
    if (times === undefined ? found > 0 : found === times) return markChecked(matching);
    const wanted = times === undefined ? 'at least 1 record' : plural(times);
    throw failure(
      report(`Expected ${wanted} to match, but ${found} did.`, `  ${describeValue(pattern)}`),
      verify,
    );
  };

  const verifySequence: Logs['verifySequence'] = (patterns) => {
    const checks = patterns.map(compilePattern);
    const wrong = records.findIndex((record, index) => checks[index]?.(record) === false);
    if (wrong < 0 && records.length === checks.length) return markChecked(records);
    const headline =
      wrong < 0
        ? `Expected ${plural(checks.length)}, but ${records.length} ${records.length === 1 ? 'was' : 'were'} logged.`
        : `Record ${wrong + 1} does not match pattern ${wrong + 1}.`;
    throw failure(report(headline, numbered(patterns.map(describeValue))), verifySequence);
  };

  const waitFor: Logs['waitFor'] = (pattern, options = {}) => {
    const timeout = readCount('waitFor', options, 'timeout') ?? DEFAULT_TIMEOUT;
    const matches = compilePattern(pattern);
    const past = records.find(matches);
    if (past) return (markChecked([past]), Promise.resolve(past));
    // Made now, while the test's line is on the stack.
    const callers = failure('', waitFor).stack!.replace(/^.*/, '');
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        waiting.delete(check);
        const error = new Error(
          report(`No record matched within ${timeout} ms.`, `  ${describeValue(pattern)}`),
        );
        reject(Object.assign(error, { stack: `Error: ${error.message}${callers}` }));
      }, timeout);
      function check(record: LogRecord): void {
        try {
          if (!matches(record)) return;
          markChecked([record]);
          resolve(record);
        } catch (error) {
          // A predicate's mistake belongs to the test, not to the code that logged.
          reject(error);
        }
        waiting.delete(check);
        clearTimeout(timer);
      }
      waiting.add(check);
    });
  };

  const logs = { records, verify, verifySequence, waitFor, clear: () => void records.splice(0) };
  return {
    logs: Object.defineProperty(logs, 'latest', { get: latest }) as Logs,
    add(record) {
      records.push(record);
      for (const check of waiting) check(record);
    },
  };
}
