// The text of a recording's file. It is stored data: every later release has to read version 1.
import { IndirectionsError } from '@indirections/runtime/errors';
import { quote } from '@indirections/runtime/preview';
import { findNodeAtLocation, parseTree, type ParseError } from 'jsonc-parser';
import type { RecordedCall } from '../calls/model';
import { isFields, type Path } from '../values/stored';

const VERSION = 1;

export const AGAIN = 'record again, with the runner’s -u or INDIRECTIONS_RECORD=all';

/** By the test's name. */
export type Recordings = Map<string, RecordedCall[]>;

function isOutcome(value: unknown): boolean {
  if (!isFields(value)) return false;
  if ('promise' in value) return value.promise === null || isOutcome(value.promise);
  if ('yields' in value) return Array.isArray(value.yields) && isOutcome(value.ends);
  return 'returns' in value || 'returnsReceiver' in value || 'throws' in value;
}

function isCall(value: unknown): boolean {
  if (!isFields(value) || typeof value.id !== 'string' || !('args' in value)) return false;
  const { changes = [] } = value;
  const isConstruction = isFields(value.constructs) && Array.isArray(value.omits);
  return (
    (isConstruction || isOutcome(value)) &&
    Array.isArray(changes) &&
    changes.every((each) => isFields(each) && Array.isArray(each.path))
  );
}

function firstErrorIn(text: string): number {
  const errors: ParseError[] = [];
  parseTree(text, errors, { disallowComments: true });
  return errors[0]?.offset ?? 0;
}

export function parseRecordings(text: string, file: string): Recordings {
  const fail = (offset: number, fault: string, cure: string): never => {
    const line = text.slice(0, offset).split(/\r\n?|\n/).length;
    throw new IndirectionsError(`${quote(file)}, line ${line}: ${fault}. ${cure}.`);
  };
  const failAt = (path: Path, fault: string, cure: string): never =>
    fail(findNodeAtLocation(parseTree(text)!, path)?.offset ?? 0, fault, cure);
  const mend = `Restore the file from version control, or delete it and ${AGAIN}`;
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    const marker = text.search(/^(?:<{7}|={7}|>{7})/m);
    if (marker >= 0)
      fail(marker, 'this is a merge marker', `Resolve the conflict, or take one side and ${AGAIN}`);
    fail(firstErrorIn(text), 'this is not valid JSON', mend);
  }
  const { version, tests } = isFields(content) ? content : ({} as Record<string, unknown>);
  if (typeof version === 'number' && version > VERSION) {
    failAt(
      ['version'],
      `the format is version ${version}, and this release reads up to ${VERSION}`,
      'Upgrade indirections',
    );
  }
  if (version !== VERSION || !isFields(tests))
    return failAt([], 'this is no recording, which has a "version" and "tests"', mend);
  for (const [name, calls] of Object.entries(tests)) {
    const wrong = Array.isArray(calls) ? calls.findIndex((call) => !isCall(call)) : undefined;
    if (wrong !== -1)
      failAt(
        ['tests', name, ...(wrong === undefined ? [] : [wrong])],
        'this is no recorded call',
        mend,
      );
  }
  return new Map(Object.entries(tests)) as unknown as Recordings;
}

/** In the order of the tests' names, whichever ran first. */
export function recordingsText(recordings: Recordings): string {
  const tests = Object.fromEntries([...recordings].sort(([a], [b]) => (a < b ? -1 : 1)));
  return `${JSON.stringify({ version: VERSION, tests }, undefined, 2)}\n`;
}
