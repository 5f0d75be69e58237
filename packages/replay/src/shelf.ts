// The recordings of one test file, from its first use to its end.
import { IndirectionsError } from '@indirections/runtime/errors';
import type { TestFacts, TestFile } from '@indirections/runtime/internals';
import { quote } from '@indirections/runtime/preview';
import type { RecordedCall } from './calls/model';
import { readRecordings, recordingFileOf, updateRecordings } from './file/disk';
import type { Recordings } from './file/format';
import { inFileOrder, keyOf, Tape } from './tape';

/** For the calls of a `beforeAll` and its like. */
const NO_TEST = '(outside any test)';

export const nameOf = (test: TestFacts | undefined): string =>
  test?.uniqueName?.() ?? test?.name ?? NO_TEST;

/** Read at load, since a test may replace the environment. */
const { INDIRECTIONS_RECORD: askedMode } = process.env;

function modeOf({ updates }: TestFile): TestFile['updates'] {
  if (!askedMode) return updates;
  if (askedMode === 'new' || askedMode === 'none' || askedMode === 'all') return askedMode;
  throw new IndirectionsError(
    `INDIRECTIONS_RECORD is ${quote(askedMode)}. Set it to new, none or all, or unset it.`,
  );
}

export class Shelf {
  readonly path: string;
  readonly mode: TestFile['updates'];
  private stored: Recordings | undefined;
  private readonly tapes = new Map<TestFacts | undefined, Tape>();
  /** Of each test that has passed: its new calls, or none where its old ones are to go. */
  private readonly finished = new Map<string, RecordedCall[]>();
  private readonly passed = new Set<string>();

  constructor(private readonly file: TestFile) {
    this.path = recordingFileOf(file.path);
    this.mode = modeOf(file);
  }

  /** Throws where the file cannot be read. */
  get recordings(): Recordings {
    return (this.stored ??= readRecordings(this.path));
  }

  tapeOf(test: TestFacts | undefined): Tape {
    if (!this.tapes.has(test)) {
      const recorded = this.mode === 'all' ? undefined : this.recordings.get(nameOf(test));
      this.tapes.set(test, new Tape(recorded ?? (this.mode === 'none' ? [] : undefined)));
    }
    return this.tapes.get(test)!;
  }

  /** Throws where its tape cannot be written after all. */
  testPassed(test: TestFacts | undefined): void {
    const tape = this.tapes.get(test);
    this.tapes.delete(test);
    if (tape) tape.isOver = true;
    const [unfinished] = tape?.unfinished ?? [];
    if (unfinished) throw unfinished;
    if (tape?.isSpoilt || !(tape?.isRecording ?? this.mode === 'all')) return;
    this.passed.add(nameOf(test));
    // A promise that settles from now on stays as it was.
    this.finished.set(
      nameOf(test),
      JSON.parse(JSON.stringify(tape?.calls ?? [])) as RecordedCall[],
    );
  }

  /** Where not every test has run, neither has every hook. What those stored then stays. */
  private outsideTests(fresh: RecordedCall[], recordings: Recordings): RecordedCall[] {
    const names = [...recordings.keys()].filter((name) => name !== NO_TEST);
    const isWhole =
      names.length > 0 &&
      names.every((name) => this.passed.has(name) || !this.file.mayHaveTest(name));
    const keys = new Set(fresh.map(keyOf));
    const old = isWhole ? [] : (recordings.get(NO_TEST) ?? []);
    return [...fresh, ...old.filter((call) => !keys.has(keyOf(call)))];
  }

  save(): void {
    this.testPassed(undefined);
    const hasNews = [...this.finished.values()].some((calls) => calls.length > 0);
    if (!hasNews && (this.mode !== 'all' || this.recordings.size === 0)) return;
    updateRecordings(this.path, (recordings) => {
      for (const [name, fresh] of this.finished) {
        const calls = name === NO_TEST ? this.outsideTests(fresh, recordings) : fresh;
        if (calls.length > 0) recordings.set(name, inFileOrder(calls));
        else if (this.mode === 'all') recordings.delete(name);
      }
      for (const name of this.mode === 'all' ? [...recordings.keys()] : []) {
        if (name !== NO_TEST && !this.file.mayHaveTest(name)) recordings.delete(name);
      }
    });
  }
}
