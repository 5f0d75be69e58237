// Leads each call that enters a scope to the recording of the test or hook that it belongs to.
import { IndirectionsError, isObject, printable } from '@indirections/runtime/for-all';
import { internals, type Intercepted, type TestFacts } from '@indirections/runtime/for-extensions';
import { cross } from './calls/cross';
import { failure, Side, type Edge } from './calls/edge';
import type { LiveNode } from './calls/model';
import { RecordingFile } from './file/recording-file';
import { isHeld } from './live/held';
import { unwrap } from './live/stand-ins';
import type { ReplaySettings } from './options';
import type { Recording } from './recording';

export class Replayer {
  /** By test file. */
  private readonly files = new Map<string, RecordingFile>();
  private readonly side = new Side();

  /** A handle records what is called on it itself. */
  isWanted(receiver: unknown): boolean {
    return this.side.isOutside && !(isObject(receiver) && isHeld(receiver));
  }

  currentFile(): RecordingFile {
    const file = internals.testFile();
    if (!file) {
      throw new IndirectionsError(
        'replay needs to know the running test and its file. Call it in a test or a hook, under a runner that is set up: run `npx indirections doctor`.',
      );
    }
    if (!this.files.has(file.path)) this.files.set(file.path, new RecordingFile(file));
    return this.files.get(file.path)!;
  }

  testEnded(test: TestFacts, hasPassed: boolean): void {
    if (internals.testFile()) this.currentFile().noteEnd(test, hasPassed);
  }

  fileEnded(): void {
    this.side.rest();
    const errors = [...this.files.values()].flatMap((file) => {
      try {
        return (file.save(), []);
      } catch (error) {
        return [error];
      }
    });
    this.files.clear();
    if (errors.length > 0) throw errors[0];
  }

  /** Undefined where several tests are running, and the calling code is part of none. */
  private currentRecording(): Recording | undefined {
    return internals.undisturbed(() => {
      const test = internals.runningTest();
      return test === 'unknown' ? undefined : this.currentFile().recordingOf(test);
    });
  }

  private edgeOf(recording: Recording, settings: ReplaySettings): Edge {
    for (const key of settings.keys) recording.keys.add(key);
    for (const secret of settings.secrets) recording.file.secrets.add(secret);
    const edge: Edge = {
      recording,
      settings,
      side: this.side,
      now: () => {
        const isLent = recording.isOver || recording.isForHooks;
        const running =
          isLent && internals.runningTest() && internals.testFile() && this.currentRecording();
        return running && running !== recording ? this.edgeOf(running, settings) : edge;
      },
      nodeOf: (value, label) => recording.standIns.nodeOf(value, label),
      standInOf: (node, label) => recording.standIns.standInOf(edge, node as LiveNode, label),
      unwrap,
    };
    return edge;
  }

  handle(call: Intercepted, settings: ReplaySettings): unknown {
    const recording = this.currentRecording();
    if (!recording) {
      const error = failure(
        `A call of ${printable(call.id)} cannot be tied to a test, so it is neither recorded nor replayed. Several tests are running, and none of them started the code that made it, as with a server from beforeAll. Start that in each test, or run those tests one after the other.`,
      );
      if (call.isPromised) return Promise.reject(error);
      throw error;
    }
    const id = recording.isVersion1 ? call.id : internals.undisturbed(call.memberName);
    const key = internals.undisturbed(() => settings.match?.(call.id, call.args));
    return cross(this.edgeOf(recording, settings), recording.calls, {
      ...call,
      id,
      label: id,
      key,
    });
  }
}
