import type { Indirection } from '@indirections/runtime';
import {
  internals,
  type Checked,
  type DefaultCall,
  type Scope,
} from '@indirections/runtime/for-extensions';
import { readOptions, type ReplayOptions } from './options';
import { Replayer } from './replayer';

// This file may load again after a module reset, and all copies have to share one.
const replayer =
  ([...internals.listeners].find((listener) => 'currentFile' in listener) as
    Replayer | undefined) ?? new Replayer();
internals.listeners.add(replayer);

/**
 * Records the calls that enter `scope` from outside, the first time a test runs. From then on they are
 * answered from the recording, and none of the scope's code runs.
 */
export function replay<const Given extends Scope, const Spared extends Scope>(
  scope: Given & NoInfer<Checked<Given>>,
  options: ReplayOptions<Spared & NoInfer<Checked<Spared>>> = {},
): Indirection<DefaultCall> {
  internals.refuseIfSwitchedOff('replay');
  const settings = readOptions(options);
  // A file that cannot be read is reported here, and not to the code under test.
  internals.undisturbed(() => replayer.currentFile().stored);
  return internals.intercept(scope, settings.except, {
    name: 'replay',
    everywhere: settings.everywhere,
    isWanted: (receiver) => replayer.isWanted(receiver),
    handle: (call) => replayer.handle(call, settings),
  });
}
