// What `inPage` and `inServer` share: the step, the errors, the handles, and the judgement at the test's end.
import {
  explain,
  failsUnder,
  IndirectionsError,
  IS_SWITCHED_OFF,
  preview,
  printable,
  switchedOffMessage,
  thrownFrom,
} from '@indirections/runtime/for-all';
import { dirname, fileURLToPath } from '@indirections/runtime/for-node';
import { test, type TestInfo } from '@playwright/test';
import type { Outcome } from '../messages';
import { read, write, type Written } from '../values';
import type { Findings } from './findings';
import { textOf, usesVariable } from './sent-function';
import type { Send } from './types';

/** The pages of a test, or its servers. */
export interface Place {
  name: 'inPage' | 'inServer';
  findings: Findings;
  /** Undefined where it has had nowhere to run yet. */
  run(number: number, text: string, arg: Written): Promise<Outcome | undefined>;
  restore(handle: string): Promise<void>;
  /** Brings `findings` up to date. */
  ask(): Promise<void>;
  /** Undoes everything. Gives the reason, if nothing that was set could have had an effect. */
  end(): Promise<string | undefined>;
}

const OWN_FOLDER = dirname(fileURLToPath(import.meta.url));
const MOST_TITLE = 200;

function titleOf(name: string, text: string, args: unknown[]): string {
  const body = printable(
    text
      .replace(/^(?:async\s*)?(?:\([^()]*\)|[\w$]+)\s*=>/, '')
      .replace(/\s+/g, ' ')
      .trim(),
  );
  const shown = body.length > MOST_TITLE ? `${body.slice(0, MOST_TITLE)}…` : body;
  return `${name}: ${shown}${args.length > 0 ? ` with ${preview(args[0])}` : ''}`;
}

function locationOf({
  stack = '',
}: Error): { file: string; line: number; column: number } | undefined {
  const [, place, line, column] = /^\s+at (?:.*? \()?(.+):(\d+):(\d+)\)?$/m.exec(stack) ?? [];
  const file = place?.startsWith('file:') ? fileURLToPath(place) : place;
  return file && !file.startsWith(OWN_FOLDER)
    ? { file, line: Number(line), column: Number(column) }
    : undefined;
}

function errorFrom(written: Written, fixture: string): Error {
  const thrown = read(written);
  if (!(thrown instanceof Error)) return new Error(`The function threw ${preview(thrown)}.`);
  const missing =
    thrown.name === 'ReferenceError' && /^(\S+) is not defined/.exec(thrown.message)?.[1];
  const error = new Error(missing ? usesVariable(missing, fixture) : thrown.message);
  return Object.assign(error, { name: thrown.name });
}

interface Sending {
  /** Made at the test's own line. */
  origin: Error;
  /** Whether an error in a later load is news: its first run neither threw, nor only read something. */
  isWatched: boolean;
  isFromHook: boolean;
}

/** Playwright has no public way to tell. Without this member, `strict: 'test'` checks what hooks set too. */
const isInHook = (info: TestInfo & { _currentHookType?: () => unknown }): boolean =>
  info._currentHookType?.() !== undefined;

/** The errors that fail a test which has passed so far. */
function faultsIn({ name, findings }: Place, sendings: Sending[]): Error[] {
  const at = (number: number | undefined, error: Error): Error =>
    thrownFrom(sendings[number ?? 0]!.origin, error);
  const isStrict = findings.all.find((report) => report.isStrict)?.isStrict ?? false;
  const thrown = findings.all.flatMap(({ outcomes, hasGuards }) =>
    Object.entries(outcomes).flatMap(([number, outcome]) =>
      hasGuards && 'error' in outcome && sendings[Number(number)]!.isWatched
        ? at(Number(number), errorFrom(outcome.error, name))
        : [],
    ),
  );
  return [
    ...thrown,
    ...findings.noticed
      .filter(
        ({ kind, from }) =>
          kind === 'unmatched' ||
          failsUnder(isStrict, { kind, isShared: sendings[from!]?.isFromHook }),
      )
      .sort((a, b) => Number(a.kind === 'unused') - Number(b.kind === 'unused'))
      .map(({ line, from }) => at(from, new IndirectionsError(line))),
    ...findings.all.flatMap(({ failures }) => failures.map((message) => at(0, new Error(message)))),
  ];
}

export async function provide(
  place: Place,
  use: (send: Send) => Promise<void>,
  info: TestInfo,
): Promise<void> {
  const { name, findings } = place;
  const sendings: Sending[] = [];

  function handleFor(key: string): object {
    const entries = async (): Promise<unknown[]> => (await place.ask(), findings.entriesOf(key));
    return { calls: entries, records: entries, restore: () => place.restore(key) };
  }

  async function send(fn: unknown, ...args: unknown[]): Promise<unknown> {
    const sending: Sending = { origin: new Error(), isWatched: false, isFromHook: isInHook(info) };
    Error.captureStackTrace(sending.origin, send);
    const run = async (): Promise<unknown> => {
      if (IS_SWITCHED_OFF) throw new IndirectionsError(switchedOffMessage(name));
      const text = textOf(fn, name);
      const arg = write(args[0], (value) => {
        if (typeof value !== 'function') return undefined;
        throw new IndirectionsError(
          '`arg` is copied, so it cannot hold a function. Write the function inside the one that is sent.',
        );
      });
      const number = sendings.push(sending) - 1;
      const outcome = await place.run(number, text, arg);
      if (outcome && 'error' in outcome) throw errorFrom(outcome.error, name);
      sending.isWatched = outcome?.hasSet ?? true;
      return outcome ? read(outcome.value, handleFor) : handleFor(`${number}.0`);
    };
    const fromTest = (error: Error): never => {
      throw thrownFrom(sending.origin, error);
    };
    return test.step(titleOf(name, String(fn), args), () => run().catch(fromTest), {
      location: locationOf(sending.origin),
    });
  }

  await use(send);
  if (sendings.length === 0) return;
  const whyIdle = await place.end();
  const idle =
    whyIdle === undefined ? [] : [thrownFrom(sendings[0]!.origin, new IndirectionsError(whyIdle))];
  const faults = [...idle, ...faultsIn(place, sendings)];
  if (info.status === 'passed' && faults[0]) throw faults[0];
  if (info.status === 'passed' || info.status === 'skipped') return;
  const asNoticed = faults.map(
    ({ message }) => ({ kind: 'unmatched', id: '', line: message }) as const,
  );
  const message = explain(
    [...asNoticed, ...findings.noticed],
    info.errors.map((error) => error.message).join('\n'),
  );
  if (message) info.errors.push({ message });
}
