// One test's part in a page or a server: it runs what the test sends, and reports on it.
import type { Doubt, Internals, TestRun } from '@indirections/runtime/for-extensions';
import type { Outcome, Report } from './messages';
import { read, write, type Written } from './values';

export type Sent = (api: object, arg: unknown) => unknown;

interface Call {
  result: unknown;
}

/** An Indirection, a capture, or another setting. */
interface Held {
  restore(): void;
  calls?: Call[];
  mock?: { settledResults: { type: string; value: unknown }[] };
  records?: unknown[];
}

const isHeld = (value: object): value is Held => Object.hasOwn(value, Symbol.for('Symbol.dispose'));

export class Agent {
  private readonly test: TestRun;
  private readonly outcomes: Record<number, Outcome> = {};
  private readonly started = new Map<number, Promise<void>>();
  /** `reported` is how many of its entries have been reported for good. */
  private readonly handles = new Map<string, { held: Held; reported: number }>();
  private readonly restored = new Set<string>();
  private readonly sources = new WeakMap<Doubt, number>();
  private readonly texts = new WeakMap<Doubt, string | undefined>();

  /** In a server, only the flows that it is given see what it sets. */
  constructor(
    private readonly api: object,
    private readonly internals: Internals,
    isConfined: boolean,
  ) {
    this.test = internals.openTest({ name: 'in Playwright', concurrent: isConfined });
  }

  within<Result>(part: () => Result): Result {
    return this.test.run(part);
  }

  private hold(value: unknown, number: number): Written {
    let count = 0;
    return write(value, (held) => {
      if (!isHeld(held)) return undefined;
      const key = `${number}.${count++}`;
      this.handles.set(key, { held, reported: 0 });
      if (this.restored.has(key)) held.restore();
      return key;
    });
  }

  private async runOnce(number: number, sent: Sent, arg: Written): Promise<void> {
    const { doubts, undos } = this.test.context!;
    const [doubtsBefore, undosBefore] = [doubts.length, undos.size];
    let result: { value: Written } | { error: Written };
    try {
      const value = this.within(() => sent(this.api, read(arg)));
      // With no `await` where none is needed, since the page's first script comes next.
      result = { value: this.hold(value instanceof Promise ? await value : value, number) };
    } catch (error) {
      result = { error: write(error) };
    }
    for (const doubt of doubts.slice(doubtsBefore))
      if (!this.sources.has(doubt)) this.sources.set(doubt, number);
    this.outcomes[number] = { ...result, hasSet: undos.size > undosBefore };
  }

  /** A page that is loading may be told twice. */
  run(number: number, sent: Sent, arg: Written): Promise<void> {
    if (!this.started.has(number)) this.started.set(number, this.runOnce(number, sent, arg));
    return this.started.get(number)!;
  }

  restore(key: string): void {
    this.restored.add(key);
    this.handles.get(key)?.held.restore();
  }

  private newEntries(handle: { held: Held; reported: number }): Record<number, Written> {
    const { calls, mock, records = [] } = handle.held;
    const settled = mock?.settledResults;
    const entries: Record<number, Written> = {};
    for (let at = handle.reported; at < (calls ?? records).length; at++) {
      const { type, value } = settled?.[at] ?? {};
      // A promise cannot be copied, so what it came to stands in its place.
      const outcome = {
        result: type === 'fulfilled' ? value : undefined,
        error: type === 'rejected' ? value : undefined,
      };
      entries[at] = write(calls ? { ...calls[at], ...outcome } : records[at]);
      if (type !== 'incomplete' && handle.reported === at) handle.reported++;
    }
    return entries;
  }

  /** Naming the nearest ids takes time, so a hasty report keeps an earlier text. */
  private textOf(doubt: Doubt, isHasty: boolean): string | undefined {
    if (!doubt.isOpen?.() || !this.internals.hasGuards()) return doubt.text('');
    if (!isHasty || !this.texts.has(doubt)) this.texts.set(doubt, doubt.text(''));
    return this.texts.get(doubt);
  }

  report(isHasty = false): Report {
    const { doubts, checks } = this.test.context!;
    const failureOf = (check: () => void): string[] => {
      try {
        if (!doubts.some((doubt) => doubt.check === check)) check();
        return [];
      } catch (error) {
        return [error instanceof Error ? error.message : String(error)];
      }
    };
    return this.internals.undisturbed(() => ({
      hasGuards: this.internals.hasGuards(),
      isStrict: this.internals.isStrict(),
      outcomes: this.outcomes,
      entries: Object.fromEntries(
        Array.from(this.handles, ([key, handle]) => [key, this.newEntries(handle)]),
      ),
      noticed: doubts.flatMap((doubt) => {
        const line = this.textOf(doubt, isHasty);
        return line === undefined
          ? []
          : { kind: doubt.kind, id: doubt.id, line, from: this.sources.get(doubt) };
      }),
      failures: [...checks].flatMap(failureOf),
    }));
  }

  /** It checks nothing: the test judges the reports of all its loads together. */
  end(): void {
    this.test.context!.checks.clear();
    this.test.context!.doubts.length = 0;
    this.test.end();
  }
}
