import { internals } from '@indirections/runtime/for-extensions';
import { describeRecords } from './describe';
import type { LogRecord } from './record';
import { uncaptured } from './sinks';

/** Through `console`, which the runners show beside the test that it came from. */
export function printRecords(headline: string, records: LogRecord[]): void {
  if (records.length > 0) uncaptured(() => console.log(`${headline}\n${describeRecords(records)}`));
}

export const printOnFailure = (records: LogRecord[]): void =>
  internals.onFailure(() => printRecords('Logged during the failed test:', records));
