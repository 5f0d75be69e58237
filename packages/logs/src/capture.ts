import { restorable, type Restorable } from '@indirections/runtime/for-all';
import { internals } from '@indirections/runtime/for-extensions';
import { failingOn } from './fail-on';
import { compileFilter } from './filter';
import { createJournal, type Logs } from './journal';
import { checkCaptureOptions, type CaptureOptions } from './options';
import { printOnFailure, printRecords } from './print';
import { sinks, type Sink } from './sinks';
import { patchSources, unpatchSources } from './sources';

let captures = 0;

/** Captures console, pino and winston until the context ends, loggers made earlier included. */
export function captureLogs(options: CaptureOptions = {}): Logs & Restorable {
  internals.refuseIfSwitchedOff('captureLogs');
  checkCaptureOptions(options);
  const { print = 'on-failure', also = [], failOn } = options;
  const accepts = compileFilter(options);
  const { logs, add } = createJournal();
  const guard = failOn && failingOn(failOn);
  const { isVisible, failLater, checkAtEnd, leave } = internals.join(() => {
    sinks.delete(sink);
    if (--captures === 0) unpatchSources();
    if (print === 'always') printRecords('Logged:', logs.records);
  });
  captures++;
  if (guard) checkAtEnd(guard.check);
  if (print === 'on-failure') printOnFailure(logs.records);
  const sink: Sink = {
    isVisible,
    groups: [],
    also,
    fail: failLater,
    offer(record) {
      if (!accepts(record)) return false;
      guard?.add(record);
      add(record);
      return true;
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
