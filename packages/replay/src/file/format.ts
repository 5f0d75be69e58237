// The text of a recording's file. It is stored data: every later release has to read versions 1 and 2.
import { IndirectionsError, quote } from '@indirections/runtime/for-all';
import { findNodeAtLocation, parseTree, type ParseError } from 'jsonc-parser';
import type { RecordedCall } from '../calls/model';
import { isFields, type Fields, type Path } from '../values/stored';
import { print } from './print';
import type { CallTree } from './tree';

const VERSION = 2;

export const AGAIN = 'record again, with the runner’s -u or INDIRECTIONS_RECORD=all';

/** By the name of the test or hook. Those of version 1 stay as they are, since they are matched by its rules. */
export interface Recordings {
  current: Map<string, CallTree[]>;
  version1: Map<string, RecordedCall[]>;
}

function isOutcome(value: unknown): boolean {
  if (!isFields(value)) return false;
  if ('promise' in value) return value.promise === null || isOutcome(value.promise);
  if ('yields' in value) return Array.isArray(value.yields) && isOutcome(value.ends);
  return (
    'returns' in value || 'returnsReceiver' in value || 'throws' in value || 'passesOn' in value
  );
}

function isCall(value: unknown, isVersion1: boolean): boolean {
  if (!isFields(value) || typeof value.id !== 'string' || (isVersion1 && !('args' in value)))
    return false;
  const { changes = [], events = [], chain = [] } = value;
  return (
    (isFields(value.constructs) || isOutcome(value)) &&
    Array.isArray(events) &&
    Array.isArray(chain) &&
    chain.every((step) => isFields(step) && typeof step.id === 'string') &&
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
  const {
    version,
    tests,
    version1 = {},
  } = isFields(content) ? content : ({} as Record<string, unknown>);
  if (typeof version === 'number' && version > VERSION) {
    failAt(
      ['version'],
      `the format is version ${version}, and this release reads up to ${VERSION}`,
      'Upgrade indirections',
    );
  }
  if ((version !== VERSION && version !== 1) || !isFields(tests) || !isFields(version1))
    return failAt([], 'this is no recording, which has a "version" and "tests"', mend);
  const read = <Calls>(section: string, lists: Fields, isVersion1: boolean): Map<string, Calls> => {
    for (const [name, calls] of Object.entries(lists)) {
      const wrong = Array.isArray(calls)
        ? calls.findIndex((call) => !isCall(call, isVersion1))
        : undefined;
      if (wrong !== -1)
        failAt(
          [section, name, ...(wrong === undefined ? [] : [wrong])],
          'this is no recorded call',
          mend,
        );
    }
    return new Map(Object.entries(lists)) as Map<string, Calls>;
  };
  return version === 1
    ? { current: new Map(), version1: read('tests', tests, true) }
    : { current: read('tests', tests, false), version1: read('version1', version1, true) };
}

/** In the order of the tests' names, whichever ran first. */
export function recordingsText({ current, version1 }: Recordings): string {
  const sorted = (all: Map<string, unknown>): Fields =>
    Object.fromEntries([...all].sort(([a], [b]) => (a < b ? -1 : 1))) as Fields;
  const content = {
    version: VERSION,
    tests: sorted(current),
    ...(version1.size > 0 && { version1: sorted(version1) }),
  };
  return `${print(content, 3)}\n`;
}
