// Finds the recorded call that a new one repeats.
import { escapeRegExp } from '@indirections/runtime/for-all';
import type { ReplaySettings } from '../options';
import type { Recording } from '../recording';
import { redact } from '../secrets/redact';
import { asInVersion1 } from '../secrets/version-1';
import { DROPPED, rewrite } from '../values/rewrite';
import { canonical, isFields, REDACTED, type Stored } from '../values/stored';
import type { RecordedCall } from './model';

export const withoutIgnored = (args: Stored, ignore: ReadonlySet<string>): Stored =>
  ignore.size === 0
    ? args
    : rewrite(args, { under: (key) => (ignore.has(key) ? DROPPED : undefined) });

export const keyOf = (id: string, args: Stored): string => `${id}\n${canonical(args)}`;

/** A placeholder stands for any secret, since that may differ or be missing on replay. `found` gets what stood there. */
function fits(recorded: Stored | undefined, given: Stored | undefined, found: string[]): boolean {
  if (
    recorded === REDACTED &&
    !(typeof given === 'object' && given && canonical(given) !== '{"$":"undefined"}')
  )
    return (typeof given === 'string' && found.push(given), true);
  if (typeof recorded === 'string' && typeof given === 'string' && recorded.includes(REDACTED)) {
    const parts = new RegExp(
      `^${recorded.split(REDACTED).map(escapeRegExp).join('(.*?)')}$`,
      's',
    ).exec(given);
    return parts !== null && found.push(...parts.slice(1)) > 0;
  }
  if (Array.isArray(recorded) && Array.isArray(given))
    return (
      recorded.length >= given.length && recorded.every((each, at) => fits(each, given[at], found))
    );
  if (!isFields(recorded) || !isFields(given)) return recorded === given;
  // Content that has not been read yet is compared later.
  const isUnread = (key: string): boolean =>
    key === 'content' && '$' in given && !(key in recorded && key in given);
  return Object.keys({ ...recorded, ...given }).every(
    (key) => isUnread(key) || fits(recorded[key], given[key], found),
  );
}

export class Matcher {
  private readonly taken = new Set<RecordedCall>();
  /** By what is ignored, and then by key. Of equal calls, the next to answer is last. */
  private readonly indexes = new Map<string, Map<string, RecordedCall[]>>();

  constructor(
    private readonly calls: RecordedCall[],
    private readonly recording: Recording,
  ) {}

  private index(ignore: ReadonlySet<string>): Map<string, RecordedCall[]> {
    const name = [...ignore].join();
    if (this.indexes.has(name)) return this.indexes.get(name)!;
    const index = new Map<string, RecordedCall[]>();
    for (const call of this.calls.toReversed()) {
      const key = keyOf(call.id, withoutIgnored(call.args, ignore));
      if (!index.has(key)) index.set(key, []);
      index.get(key)!.push(call);
    }
    this.indexes.set(name, index);
    return index;
  }

  asRecorded(args: Stored, { ignore, keys, ownKeys }: ReplaySettings): Stored {
    const kept = withoutIgnored(args, ignore);
    const { isVersion1, file } = this.recording;
    return isVersion1
      ? asInVersion1(kept, ownKeys)
      : redact(kept, { keys, secrets: file.secrets, isArgument: true });
  }

  fits(call: RecordedCall, args: Stored, settings: ReplaySettings): boolean {
    return fits(withoutIgnored(call.args, settings.ignore), this.asRecorded(args, settings), []);
  }

  take(id: string, args: Stored, settings: ReplaySettings): RecordedCall | undefined {
    const { isVersion1, file } = this.recording;
    const given = this.asRecorded(args, settings);
    const index = this.index(settings.ignore);
    const next = (key: Stored): RecordedCall | undefined => {
      const equal = index.get(keyOf(id, key)) ?? [];
      while (this.taken.has(equal.at(-1)!)) equal.pop();
      return equal.pop();
    };
    const alike = (call: RecordedCall): boolean => {
      const found: string[] = [];
      if (
        call.id !== id ||
        this.taken.has(call) ||
        !fits(withoutIgnored(call.args, settings.ignore), given, found)
      )
        return false;
      // So that the next call with it is found at once.
      for (const secret of found) file.secrets.add(secret);
      return true;
    };
    const call =
      next(given) ??
      (isVersion1 ? undefined : (next(file.secrets.scrub(given, true)) ?? this.calls.find(alike)));
    if (call) this.taken.add(call);
    return call;
  }
}
