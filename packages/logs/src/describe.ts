import { preview, printable } from '@indirections/runtime/for-all';
import { inspect } from './platform';
import type { LogRecord } from './record';
import { hasEntries } from './values';

export const describeValue = (value: unknown): string => printable(inspect(value, 4));

function describeRecord({ level, logger, scopes, message, fields, error }: LogRecord): string {
  return [
    level.toUpperCase().padEnd(5),
    `[${printable(logger)}]`,
    ...scopes.map(
      (scope) => `${typeof scope === 'string' ? printable(scope) : describeValue(scope)} >`,
    ),
    printable(message),
    ...(hasEntries(fields) ? [describeValue(fields)] : []),
    ...(error === undefined ? [] : [preview(error)]),
  ].join(' ');
}

export const numbered = (lines: string[]): string =>
  lines.map((line, index) => `  ${index + 1}. ${line}`).join('\n') || '  (nothing)';

export const describeRecords = (records: LogRecord[]): string =>
  numbered(records.map(describeRecord));
