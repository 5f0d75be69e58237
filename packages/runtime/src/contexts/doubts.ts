// What may explain a failing test. Each doubt is asked for its text only when a test has failed.
import type { NotImplementedError } from '../support/errors';
import { explain, type Noticed } from '../support/noticed';
import { printable } from '../support/preview';
import { currentContext, fileContext, type Context } from './context';

import { hintAtOtherThreads } from './other-threads';

export interface Doubt {
  kind: Noticed['kind'];
  /** What it is about. */
  id: string;
  /** Undefined where it has cleared up. `failure` is the text of the test's own errors. */
  text: (failure: string) => string | undefined;
  /** Made where the setting was. */
  origin?: Error;
  /** For an id: the check that fails its context, and whether it may yet be matched. */
  check?: () => void;
  isOpen?: () => boolean;
}

/** What a body was set for. */
export interface Subject {
  id: string;
  /** Only instrumented code's calls reach it. */
  isRoutedOnly?: boolean;
}

export const FETCH_HINT =
  'An SDK makes its own calls of fetch: replace(fetch, body, { everywhere: true }) catches those.';

function hintFor({ id, isRoutedOnly }: Subject): string | undefined {
  if (id !== 'fetch')
    return isRoutedOnly
      ? 'A call by a library or a test file needs { everywhere: true }.'
      : undefined;
  return isRoutedOnly
    ? FETCH_HINT
    : 'An SDK that uses node:http, or a dispatcher of its own, gets past it. Replace the method of the SDK.';
}

export function doubtUnused(subject: Subject, how: string, isUnused: () => boolean): void {
  const context = currentContext();
  const { id } = subject;
  const sentences = (): (string | undefined)[] => [
    `The body that ${how} set for ${printable(id)} was never called.`,
    hintFor(subject),
    hintAtOtherThreads(context),
  ];
  const text = (): string | undefined =>
    isUnused() ? sentences().filter(Boolean).join(' ') : undefined;
  context.doubts.push({ kind: 'unused', id, text, origin: new Error() });
}

/** For a function in a setting's scope that was not found in a compiler's output. */
export function doubtPassedOver({ doubts }: Context, id: string, reason: string): void {
  const text = (): string =>
    `A setting passed over ${printable(id)}, which has no guard: ${reason}.`;
  doubts.push({ kind: 'missed', id, text });
}

export function doubtSwallowed(error: NotImplementedError): NotImplementedError {
  const { doubts } = currentContext();
  const { id, message } = error;
  const text = (failure: string): string | undefined =>
    failure.includes(message) ? undefined : `A NotImplementedError was swallowed: ${message}`;
  if (!doubts.some((doubt) => doubt.kind === 'swallowed' && doubt.id === id)) {
    doubts.push({ kind: 'swallowed', id, text });
  }
  return error;
}

/** Fails the running test, or else its file, whatever the code under test does with `error`. */
export function failAtEnd(error: Error): void {
  const context = currentContext().test ?? fileContext;
  const { message } = error;
  context.doubts.push({ kind: 'swallowed', id: message, text: () => message });
  context.checks.add(() => {
    throw error;
  });
}

/** The lines to show below a failure, if there are any. */
export const explanationOf = (contexts: Context[], failure: string): string | undefined =>
  explain(
    contexts
      .flatMap(({ doubts }) => doubts)
      .flatMap(({ kind, id, text }) => {
        const line = text(failure);
        return line === undefined ? [] : { kind, id, line };
      }),
    failure,
  );
