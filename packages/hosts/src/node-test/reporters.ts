// Without isolation, a reporter runs beside the tests. Its work is marked as the runner's, so that a fence on the outside spares it.
import { runtimeInternals } from '@indirections/runtime/for-hosts';
import { findEventStream, type Test } from './private';

export function markReporters(root: Test): void {
  const events = findEventStream(root);
  if (!events) return;
  const [emit, pipe] = [events.emit.bind(events), events.pipe.bind(events)];
  // A reporter that is a stream runs in the async flow of each event.
  events.emit = (...args: Parameters<typeof emit>) => {
    const internals = runtimeInternals();
    return internals ? internals.runAsRunner(() => emit(...args)) : emit(...args);
  };
  // One that is a generator stays in the flow that has set it up, which does nothing else.
  events.pipe = (...args) => (runtimeInternals()?.goOnAsRunner(), pipe(...args));
}
