import { restorable, type Restorable } from '@indirections/runtime/restorable';
import { internals } from '@indirections/runtime/internals';
import { compileFilter } from './filter';
import { createJournal, type Logs } from './journal';
import { checkCaptureOptions, type CaptureOptions } from './options';
import { printOnFailure, printRecords } from './print';
import { sinks, type Sink } from './sinks';
import { patchSources, unpatchSources } from './sources';

/** Captures console, pino and winston until the context ends, loggers made earlier included. */
export function captureLogs(options: CaptureOptions = {}): Logs & Restorable {
  checkCaptureOptions(options);
  const { print = 'on-failure', also = [] } = options;
  const accepts = compileFilter(options);
  const { logs, add } = createJournal();
  const { isVisible, failLater, leave } = internals.join(() => {
    sinks.delete(sink);
    if (sinks.size === 0) unpatchSources();
    if (print === 'always') printRecords('Logged:', logs.records);
  });
  if (print === 'on-failure') printOnFailure(logs.records);
  const sink: Sink = {
    isVisible,
    groups: [],
    also,
    fail: failLater,
    offer(record) {
      const isWanted = accepts(record);
      if (isWanted) add(record);
      return isWanted;
    },
  };
  sinks.add(sink);
  try {
    patchSources(also);
  } catch (error) {
    leave();
    throw error;
  }
  return restorable(logs, leave);
}
