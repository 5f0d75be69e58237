// Decides for each call that enters a scope whether it is recorded or replayed.
import { AsyncLocalStorage } from 'node:async_hooks';
import { IndirectionsError } from '@indirections/runtime/errors';
import { internals, type Intercepted, type TestFacts } from '@indirections/runtime/internals';
import { printable, quote } from '@indirections/runtime/preview';
import { callText, nearestTo } from './calls/mismatch';
import type { RecordedCall } from './calls/model';
import { play } from './calls/play';
import { record, type Recording } from './calls/record';
import { AGAIN } from './file/format';
import type { ReplaySettings } from './options';
import { nameOf, Shelf } from './shelf';
import type { Tape } from './tape';
import { store } from './values/store';
import { Unstorable, type Stored } from './values/stored';

/** It fails the test even where the code under test swallows it. */
function failure(message: string): Error {
  const error = new IndirectionsError(message);
  internals.failAtEnd(error);
  return error;
}

function refusal(id: string, { message }: Unstorable): string {
  const cure = message.startsWith('args')
    ? 'Leave it out with `match`'
    : 'If the test does not need it, name a key on that path in `redact`';
  return `A call of ${printable(id)} cannot be recorded: ${message}. ${cure}. Or else leave the function out with \`except\`, or record the layer above it.`;
}

export class Deck {
  /** By test file. */
  private readonly shelves = new Map<string, Shelf>();
  private readonly inScope = new AsyncLocalStorage<true>();

  isOutside(): boolean {
    return this.inScope.getStore() === undefined;
  }

  currentShelf(): Shelf {
    const file = internals.testFile();
    if (!file) {
      throw new IndirectionsError(
        'replay needs to know the running test and its file. Call it in a test or a hook, under a runner that is set up: run `npx indirections doctor`.',
      );
    }
    if (!this.shelves.has(file.path)) this.shelves.set(file.path, new Shelf(file));
    return this.shelves.get(file.path)!;
  }

  testPassed(test: TestFacts): void {
    if (internals.testFile()) this.currentShelf().testPassed(test);
  }

  fileEnded(): void {
    this.inScope.disable();
    const errors = [...this.shelves.values()].flatMap((shelf) => {
      try {
        return (shelf.save(), []);
      } catch (error) {
        return [error];
      }
    });
    this.shelves.clear();
    if (errors.length > 0) throw errors[0];
  }

  private recordingOn(tape: Tape, id: string, { secrets }: ReplaySettings): Recording {
    return {
      secrets,
      inside: (work) => this.inScope.run(true, work),
      isCallersTurn: () => !tape.isOver && this.isOutside(),
      refuse(error) {
        tape.isSpoilt = true;
        return failure(refusal(id, error));
      },
      expectEnd(cause) {
        const error = new IndirectionsError(refusal(id, cause));
        tape.unfinished.add(error);
        return () => void tape.unfinished.delete(error);
      },
    };
  }

  private replay(call: Intercepted, args: Stored, tape: Tape, shelf: Shelf): unknown {
    const where = (): string => `${quote(nameOf(internals.currentTest()))} in ${quote(shelf.path)}`;
    const recorded = tape.take(call.id, args);
    if (!recorded) {
      const why =
        tape.calls.length > 0
          ? `is not in the recording of ${where()}.\n${nearestTo(call.id, args, tape.calls)}\nIf the call is right, ${AGAIN}. For an argument that varies, use \`match\`.`
          : `was called, but there is no recording of ${where()}, and this run writes none. Run the test without --ci, or with INDIRECTIONS_RECORD=new, and commit the file.`;
      const error = failure(`${callText(call.id, args)} ${why}`);
      if (call.isPromised) return Promise.reject(error);
      throw error;
    }
    return play(recorded, call, (cause) => {
      throw failure(
        `The recording of ${where()} cannot be replayed: ${cause}. Mend that, or ${AGAIN}.`,
      );
    });
  }

  handle(call: Intercepted, settings: ReplaySettings): unknown {
    const { id } = call;
    const shelf = internals.undisturbed(() => this.currentShelf());
    const tape = internals.undisturbed(() => shelf.tapeOf(internals.currentTest()));
    const recording = this.recordingOn(tape, id, settings);
    let args: Stored;
    try {
      const key = internals.undisturbed(() => settings.match?.(id, call.args) ?? call.args);
      args = store(key, 'args', { secrets: settings.secrets, isForMatching: true });
    } catch (error) {
      throw error instanceof Unstorable ? recording.refuse(error) : error;
    }
    if (!tape.isRecording) return this.replay(call, args, tape, shelf);
    // Its outcome is filled in as it becomes known.
    const entry = { id, args } as RecordedCall;
    tape.calls.push(entry);
    return record(call, entry, recording);
  }
}
