// What may explain a failing test. Each doubt is asked for its text only when a test has failed.
import { markOrigin } from '../support/errors';
import { explain, type Noticed } from '../support/noticed';
import { printable } from '../support/preview';
import { currentContext, fileContext, isInHook, type Context } from './context';

import { hintAtOtherThreads } from './other-threads';

export interface Doubt {
  kind: Noticed['kind'];
  /** What it is about. */
  id: string;
  /** Undefined where it has cleared up. `failure` is the text of the test's own errors. */
  text: (failure: string) => string | undefined;
  /** For a body. It is quicker than asking for the text. */
  isUnused?: () => boolean;
  isShared?: boolean;
  /** Made where the setting was. */
  origin?: Error;
  /** For an id: the check that fails its context, and whether it may yet be matched. */
  check?: () => void;
  isOpen?: () => boolean;
}

/** What a body was set for. */
export interface Subject {
  id: string;
  /** How a message names it, where the test's own words are better than the id. */
  shown?: () => string | undefined;
  /** What may have kept the calls away. */
  hint?: () => string | undefined;
}

export function doubtUnused(subject: Subject, how: string, isUnused: () => boolean): void {
  const context = currentContext();
  const { id, shown, hint } = subject;
  const sentences = (): (string | undefined)[] => [
    `The body that ${how} set for ${printable(shown?.() ?? id)} was never called.`,
    hint?.(),
    hintAtOtherThreads(context),
  ];
  const text = (): string | undefined =>
    isUnused() ? sentences().filter(Boolean).join(' ') : undefined;
  context.doubts.push({
    kind: 'unused',
    id,
    text,
    isUnused,
    origin: markOrigin(),
    isShared: isInHook(context),
  });
}

/** For a function in a setting's scope that has no guard. Nothing tells whether it was called. */
export function doubtPassedOver({ doubts }: Context, id: string, reason: string): void {
  const text = (): string =>
    `A setting passed over ${printable(id)}, which has no guard: ${reason}.`;
  doubts.push({ kind: 'perhapsMissed', id, text });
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
      .flatMap(({ kind, id, text, isShared }) => {
        const line = text(failure);
        return line === undefined ? [] : { kind, id, line, isShared };
      }),
    failure,
  );
