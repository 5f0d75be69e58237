// Tells the runner's own work, and ours, from that of the code under test. A fence stops neither.
import { outsideCallers } from '../calls/callers';
import { endedTestBehind, isWorkOfRunner, runAsRunner } from '../contexts/late-work';
import { hub } from '../support/meeting';
import { unspiedNode } from '../support/platform';
import { apply } from '../support/reflect';
import { hookMethod } from './hook';
import type { Undo } from './model';

const MAX_FRAMES = 50;

export const isRunnersWork = (): boolean =>
  hub.runner?.runsNoTests === true ||
  (hub.runner?.hasEnded?.() === true && endedTestBehind() === undefined) ||
  isWorkOfRunner() ||
  unspiedNode()?.isInOwnWork() === true;

/** A compiler may start a child process, or ask a server, while a test loads a file. */
export const isCompiling = (): boolean =>
  hub.runner?.isCompiling?.(
    outsideCallers(MAX_FRAMES).flatMap(({ kind, name }) => (kind === 'node' ? [] : [name])),
  ) === true;

/** What a reporter sets off, at once or later, is then known as the runner's work. */
export function* markReporting(): Generator<Undo> {
  for (const [owner, key] of hub.runner?.reportingMethods?.() ?? [])
    yield hookMethod(owner, key, (real, receiver, args) =>
      runAsRunner((): unknown => apply(real, receiver, args)),
    );
}
