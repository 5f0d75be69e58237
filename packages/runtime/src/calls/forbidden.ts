// `Behavior.Forbidden`: a stopped call also fails its context, whatever the code does with the error.
import { reportAtExit } from '../contexts/at-exit';
import {
  currentContext,
  fileContext,
  undoAtEnd,
  workerContext,
  type Context,
} from '../contexts/context';
import { endedTestBehind } from '../contexts/late-work';
import { NotImplementedError } from '../support/errors';
import { hub } from '../support/meeting';
import { quote } from '../support/preview';

const MAX_LISTED_CALLS = 5;

/** What was stopped in one context: the first error's stack, and the first message for each id. */
interface StoppedCalls {
  stack: string | undefined;
  messages: Map<string, string>;
}

const stoppedByContext = new WeakMap<Context, StoppedCalls>();

/**
 * This is a new error, and not the one that was thrown. Libraries hang sockets and requests on
 * an error that they catch, and a runner cannot send those from its worker.
 */
function errorListing({ stack, messages }: StoppedCalls): NotImplementedError {
  const [firstId] = messages.keys();
  const lines = [...messages.values()].slice(0, MAX_LISTED_CALLS);
  if (messages.size > lines.length) lines.push(`… and ${messages.size - lines.length} more.`);
  const error = new NotImplementedError(firstId!, lines.join('\n\n'));
  const frames = /(?:\n +at .*)+$/.exec(stack ?? '')?.[0];
  return frames ? Object.assign(error, { stack: String(error) + frames }) : error;
}

function startList(context: Context, stack: string | undefined): StoppedCalls {
  const stopped: StoppedCalls = { stack, messages: new Map() };
  stoppedByContext.set(context, stopped);
  // `restoreAll` runs a context's checks and leaves it open, so a later call needs a new list.
  undoAtEnd(context, () => stoppedByContext.delete(context));
  const fail = (): never => {
    throw errorListing(stopped);
  };
  context.checks.add(() => {
    // Vitest drops the error of a test that has skipped itself, as one does that finds its database down.
    if (context.test?.facts?.wasSkipped?.()) fileContext.checks.add(fail);
    fail();
  });
  if (!context.test) {
    const heading = 'a call was Forbidden';
    const stopReporting = reportAtExit(() => ({
      heading,
      error: errorListing(stopped),
      fails: true,
    }));
    undoAtEnd(context, stopReporting);
  }
  return stopped;
}

/** `setIn` is the context of the default. One that a set-up file or a hook made for many tests fails the running test. */
export function failContextFor(error: NotImplementedError, setIn: Context): void {
  const { test } = currentContext();
  const context = test && test !== setIn.test ? test : setIn;
  const stopped = stoppedByContext.get(context) ?? startList(context, error.stack);
  const { messages } = stopped;
  const isFirst = messages.size === 0;
  const starter = endedTestBehind();
  const note =
    starter === undefined
      ? ''
      : `\nIt was set off by the test ${quote(starter.name)}, which had ended.`;
  if (!messages.has(error.id)) messages.set(error.id, error.message + note);
  if (isFirst && (context === fileContext || context === workerContext))
    hub.runner?.reportUnlessFileRuns?.(errorListing(stopped));
}
