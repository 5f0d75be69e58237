// As a rule, each test file has a process of its own. Its tests are known only as they run.
import type { TestFile } from '@indirections/runtime/for-hosts';
import { blockIn, numbered } from '../common/test-names';
import { RUNS_ALL_FILES } from '../node/test-runner';
import type { Test } from './private';

export function uniqueNameOf(test: Test): string {
  const { parent, name } = test;
  if (!parent) return '';
  const earlier = parent.subtests.filter((other) => other.name === name).indexOf(test);
  return `${parent.parent ? `${uniqueNameOf(parent)} ` : ''}${numbered(name, earlier)}`;
}

const ended: Test[] = [];

export const noteEnd = (test: Test): void => void (test.hookType === undefined && ended.push(test));

const hasFlag = (flag: RegExp): boolean =>
  flag.test(`${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS}`);

/** Node 20, which has no `filtered`, sets `only` on every test. It needs its flag to pick any. */
const isPicked = (test: Test): boolean => test.only === true && 'filtered' in test;

let known: { names: Set<string>; cutShort: string[]; isPartial: boolean } | undefined;

/** A test that was skipped or has failed may not have come to its subtests. */
function mayHaveTest(given: string): boolean {
  const name = blockIn(given) ?? given;
  known ??= {
    names: new Set(ended.map(uniqueNameOf)),
    cutShort: ended.filter(({ skipped, error }) => skipped || error).map(uniqueNameOf),
    isPartial:
      hasFlag(/--test-(?:only|\w+-pattern)/) || Boolean(process.exitCode) || ended.some(isPicked),
  };
  return (
    known.isPartial ||
    known.names.has(name) ||
    known.cutShort.some((start) => name.startsWith(start))
  );
}

export function testFile(): TestFile | undefined {
  const path = process.argv[1];
  const updates = hasFlag(/--test-update-snapshots/) ? 'all' : 'new';
  return path === undefined || RUNS_ALL_FILES ? undefined : { path, updates, mayHaveTest };
}
