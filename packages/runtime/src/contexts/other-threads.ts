// A setting holds in one thread. A test that has started another is told so where a body goes unused.
import { nodeModule, nodeProcess, unspiedNode } from '../support/platform';
import { attempt } from '../support/reflect';
import { currentContext, type Context } from './context';

type Channels = typeof import('node:diagnostics_channel') | undefined;

const STARTED = { worker_threads: 'A worker thread', child_process: 'A child process' };

/** For each test, what it has started. What a hook starts may serve any test of the file. */
const byTest = new WeakMap<Context, { started?: string; childFaults?: string }>();
let startedByHook: string | undefined;
let stops: (() => void)[] = [];

/** No channel tells of `spawnSync` and its like. On Linux, this count moves when a child has ended. */
function childFaults(): string | undefined {
  if (nodeProcess?.platform !== 'linux') return undefined;
  const stat = attempt(() => unspiedNode()?.fs.readFileSync('/proc/self/stat', 'utf8'));
  return stat?.replace(/^.*\) /s, '').split(' ')[8];
}

/** Until the file ends. `test` is given where one begins. */
export function watchOtherThreads(test?: Context): void {
  if (test) byTest.set(test, { childFaults: childFaults() });
  const channels = stops.length > 0 ? undefined : (nodeModule('diagnostics_channel') as Channels);
  if (!channels) return;
  stops = Object.entries(STARTED).map(([name, started]) => {
    const channel = channels.channel(name);
    const note = (): void => {
      const own = byTest.get(currentContext().test!);
      if (own) own.started = started;
      else startedByHook = started;
    };
    channel.subscribe(note);
    return () => void channel.unsubscribe(note);
  });
}

export function stopWatchingOtherThreads(): void {
  for (const stop of stops.splice(0)) stop();
  startedByHook = undefined;
}

export function hintAtOtherThreads(context: Context): string | undefined {
  const own = byTest.get(context.test ?? currentContext().test!);
  const hasChildEnded = own !== undefined && own.childFaults !== childFaults();
  const started = own?.started ?? (hasChildEnded ? STARTED.child_process : startedByHook);
  return (
    started &&
    `${started} was started, and no setting reaches code that runs there. Call that code in the test itself, or replace the function that starts it.`
  );
}
