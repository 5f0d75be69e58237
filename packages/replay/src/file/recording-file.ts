// The recordings of one test file, from its first use to its end.
import { IndirectionsError, quote } from '@indirections/runtime/for-all';
import type { TestFacts, TestFile } from '@indirections/runtime/for-extensions';
import { keyOf } from '../calls/matcher';
import { Recording } from '../recording';
import { Secrets } from '../secrets/secrets';
import type { Stored } from '../values/stored';
import { readRecordings, recordingFileOf, updateRecordings } from './disk';
import type { Recordings } from './format';
import { fromTree, learnSecrets, toTree } from './tree';

/** For the calls of a file's top level. In version 1, for those of all hooks too. */
const NO_TEST = '(outside any test)';

const nameOf = (test: TestFacts | undefined): string =>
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

export class RecordingFile {
  readonly path: string;
  readonly mode: TestFile['updates'];
  readonly secrets = new Secrets();
  /** By name. A test that is tried again has a new one. */
  readonly started = new Map<string, Recording>();
  private readonly byTest = new WeakMap<TestFacts, Recording>();
  /** By name: the tests and hooks that have ended with no fault so far. */
  private readonly ended = new Map<string, TestFacts[]>();
  private hasFailure = false;
  private read: Recordings | undefined;

  constructor(private readonly file: TestFile) {
    this.path = recordingFileOf(file.path);
    this.mode = modeOf(file);
  }

  /** Throws where the file cannot be read. */
  get stored(): Recordings {
    return (this.read ??= readRecordings(this.path));
  }

  private start(name: string, isForHooks: boolean): Recording {
    const { current, version1 } =
      this.mode === 'all' ? { current: undefined, version1: undefined } : this.stored;
    const tree = current?.get(name);
    if (!tree && isForHooks && name !== NO_TEST && version1?.has(NO_TEST))
      return this.recordingOf(undefined);
    const old = tree ? undefined : version1?.get(name);
    const calls = tree ? fromTree(tree) : (old ?? (this.mode === 'none' ? [] : undefined));
    return new Recording(this, name, calls, old !== undefined, isForHooks);
  }

  recordingOf(test: TestFacts | undefined): Recording {
    const isForHooks = !test || test.isHook === true;
    const known = isForHooks ? this.started.get(nameOf(test)) : this.byTest.get(test);
    if (known) return known;
    const recording = this.start(nameOf(test), isForHooks);
    this.started.set(nameOf(test), recording);
    if (test) this.byTest.set(test, recording);
    return recording;
  }

  /** Throws where its recording cannot be written after all. */
  noteEnd(test: TestFacts, hasPassed: boolean): void {
    const name = nameOf(test);
    const recording = this.byTest.get(test);
    if (recording && !test.isHook) recording.isOver = true;
    if (!recording && !test.isHook) this.started.delete(name);
    this.hasFailure ||= !hasPassed;
    if (!hasPassed) return void this.ended.delete(name);
    const [unfinished] = test.isHook ? [] : (recording?.unfinished ?? []);
    if (unfinished) throw unfinished;
    this.ended.set(name, [...(test.isHook ? (this.ended.get(name) ?? []) : []), test]);
  }

  /** The name of another recording that has this call. */
  holderOf(id: string, args: Stored, besides: string): string | undefined {
    const wanted = keyOf(id, this.secrets.scrub(args, true));
    const { current, version1 } = this.stored;
    const has = (calls: { id: string; args?: Stored }[]): boolean =>
      calls.some((call) => keyOf(call.id, call.args ?? []) === wanted);
    return [...current, ...version1].find(([name, calls]) => name !== besides && has(calls))?.[0];
  }

  /** By now the runner has had its last word on each. */
  private passed(): string[] {
    const names = [...this.ended].flatMap(([name, runs]) =>
      runs.some((run) => run.hasFailed?.()) ? [] : name,
    );
    const isSound = !this.hasFailure && names.length === this.ended.size && names.length > 0;
    return isSound ? [...names, NO_TEST] : names;
  }

  private prune({ current, version1 }: Recordings, passed: Set<string>): void {
    const isGone = (name: string): boolean => name !== NO_TEST && !this.file.mayHaveTest(name);
    const others = [...current.keys(), ...version1.keys()].filter((name) => name !== NO_TEST);
    // Where not every test has run, neither has every hook. What those stored then stays.
    if (others.length > 0 && others.every((name) => passed.has(name) || isGone(name)))
      version1.delete(NO_TEST);
    for (const all of [current, version1])
      for (const name of [...all.keys()].filter(isGone)) all.delete(name);
  }

  save(): void {
    const passed = this.passed();
    const fresh = passed.flatMap((name) => {
      const recording = this.started.get(name);
      const isWritten = recording
        ? recording.isRecording && !recording.isSpoilt
        : this.mode === 'all';
      return isWritten ? { name, recording } : [];
    });
    const { current, version1 } = this.stored;
    const hasNews = fresh.some(({ recording }) => recording?.calls.length);
    if (!hasNews && (this.mode !== 'all' || current.size + version1.size === 0)) return;
    // Also from a test that failed: another may have passed its token on.
    for (const recording of this.started.values())
      if (recording.isRecording) learnSecrets(recording.calls, recording.keys, this.secrets);
    updateRecordings(this.path, (recordings) => {
      for (const [name, tree] of recordings.current)
        recordings.current.set(name, toTree(fromTree(tree), new Set(), this.secrets));
      if (this.mode === 'all') this.prune(recordings, new Set(passed));
      for (const { name, recording } of fresh) {
        if (recording?.calls.length)
          recordings.current.set(name, toTree(recording.calls, recording.keys, this.secrets));
        else if (this.mode === 'all') recordings.current.delete(name);
        if (name !== NO_TEST) recordings.version1.delete(name);
      }
    });
  }
}
