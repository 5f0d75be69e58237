// Corrects V8's counts after the last of the user's code has run, and before a coverage tool reads them.
import { subscribe } from 'node:diagnostics_channel';
import { isMainThread, threadId, type Worker } from 'node:worker_threads';
import { attempt } from '@indirections/runtime/for-all';
import { loadLater, osConstants, resolve, sharedFs } from '@indirections/runtime/for-node';
import { around } from './around';
import { REPORTS_IN_THIS_PROCESS } from './counting';
import {
  correctCoverageIn,
  coverageFilesIn,
  outrankLastFile,
  readCoverage,
} from './coverage-files';
import { exitingProcess } from './private';

const MAX_WAIT_FOR_WORKER_MS = 3000;
const POLL_MS = 10;

// A test may leave mocks in the place of globals.
const { wait } = Atomics;
const [Words, Shared] = [Int32Array, globalThis.SharedArrayBuffer];
const soon = queueMicrotask;

const pause = (ms: number): void => void wait(new Words(new Shared(4)), 0, 0, ms);

const workers: WeakRef<Worker>[] = [];

/** Node would stop them only after our last turn, and each writes its counts as it stops. */
function stopWorkers(folder: string): void {
  const running = workers.splice(0).flatMap((each) => each.deref() ?? []);
  const ids = running.map((worker) => worker.threadId).filter((id) => id > 0);
  for (const worker of running) void worker.terminate();
  const hasWritten = (id: number): boolean => coverageFilesIn(folder, id).some(readCoverage);
  for (let waited = 0; waited < MAX_WAIT_FOR_WORKER_MS && !ids.every(hasWritten); waited += POLL_MS)
    pause(POLL_MS);
}

/**
 * Calls `finish` at each moment that may be the last. A listener for `exit` would not do, since the
 * user's own may come after it and run more code.
 */
function atVeryEnd(finish: (isCertain: boolean) => void): void {
  around(process, 'emit', (emit, [event]) => {
    if (event !== 'exit' || exitingProcess?._exiting === false) return emit();
    try {
      return emit();
    } finally {
      finish(true);
      // signal-exit wraps `emit` too, and runs its handlers once that has returned.
      soon(() => finish(true));
    }
  });
  // Node also writes the counts where a process sends itself a signal that it has no listener for.
  around(process, 'kill', (kill, [pid, signal = 'SIGTERM']) => {
    const isHandled = Object.entries(osConstants.signals).some(
      ([name, number]) => (signal === name || signal === number) && process.listenerCount(name) > 0,
    );
    if (isMainThread && Number(pid) === process.pid && signal !== 0 && !isHandled) finish(false);
    return kill();
  });
  if ('execve' in process) around(process, 'execve', (execve) => (finish(false), execve()));
  // A listener for `exit` may call `process.exit`, as tape's does.
  if (exitingProcess) around(process, 'reallyExit', (exit) => (finish(true), exit()));
}

/** Node's runner takes the counts, and at once lists their folder. No code of ours can run between but this. */
function correctWhenListed(): void {
  const { prototype } = sharedFs.Dir;
  /* eslint-disable-next-line @typescript-eslint/unbound-method -- called on a `Dir` */
  const { readSync } = prototype;
  prototype.readSync = function () {
    if (this.path === process.env.NODE_V8_COVERAGE) correctCoverageIn(this.path);
    return readSync.call(this);
  };
}

export function hideGuardsFromV8(): void {
  if (REPORTS_IN_THIS_PROCESS && isMainThread) return correctWhenListed();
  // A test may change the variable, or the working folder.
  const folder = resolve(process.env.NODE_V8_COVERAGE ?? '');
  subscribe('worker_threads', (message) => {
    workers.push(new WeakRef((message as { worker: Worker }).worker));
  });
  const v8 = loadLater<typeof import('node:v8')>('node:v8');
  const { takeCoverage } = v8;
  function finish(isCertain: boolean): void {
    takeCoverage();
    if (isMainThread && isCertain) stopWorkers(folder);
    correctCoverageIn(folder, isMainThread ? undefined : threadId);
    outrankLastFile(folder, threadId);
    // A file is named by its millisecond, and the next must not take the place of this one.
    pause(2);
  }
  // A failure here must not change the exit code. The figures then show that something is wrong.
  // A program takes its own counts where it expects to be killed.
  around(v8, 'takeCoverage', () => void attempt(() => finish(false)));
  atVeryEnd((isCertain) => attempt(() => finish(isCertain)));
}
