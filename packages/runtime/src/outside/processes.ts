// Catches the start of a child process. A library may have kept `execFileSync` from before the fence,
// so the hooks are beneath what `child_process` exports.
//
// A stopped child is started with an empty name for its program. Node fails as it does for any
// program that is missing, with the same streams and events, and our error takes the place of its own.
import type { ChildProcess } from 'node:child_process';
import type { AnyFunction } from '../protocol/hub';
import { IndirectionsError } from '../support/errors';
import { nodeModule } from '../support/platform';
import { apply, isFunction } from '../support/reflect';
import { meetAll } from './contacts';
import { hookMethod, nodeBinding } from './hook';
import type { Undo } from './model';
import { contactsOfCommand } from './programs';

interface SpawnOptions {
  file: string;
  /** They start with the program. */
  args?: string[];
  shell?: boolean | string;
}

const meetCommand = ({ file, args = [], shell }: SpawnOptions): Error | undefined =>
  meetAll(contactsOfCommand(String(file), args.slice(1).map(String), Boolean(shell)));

function spawn(real: AnyFunction, child: ChildProcess, [options]: unknown[]): unknown {
  const error = meetCommand(options as SpawnOptions);
  if (!error) return apply(real, child, [options]);
  const emit = child.emit.bind(child) as AnyFunction;
  child.emit = (event: string, ...args: unknown[]) =>
    (event === 'error' ? emit(event, error) : emit(event, ...args)) as boolean;
  // Node 20 to 24 would signal whichever process id is left in the handle of a child that never started.
  child.kill = () => false;
  return apply(real, child, [{ ...(options as SpawnOptions), file: '' }]);
}

function spawnSync(real: AnyFunction, binding: unknown, [options]: unknown[]): unknown {
  const error = meetCommand(options as SpawnOptions);
  if (!error) return apply(real, binding, [options]);
  const result = apply(real, binding, [{ ...(options as SpawnOptions), file: '' }]) as {
    error: unknown;
  };
  const { error: errorNumber } = result;
  // Node reads the number, and assigns an error that it makes from it. `execSync` copies each enumerable
  // member of the result onto that error, and a runner cannot send an error that holds itself.
  const assigned = { value: error, writable: true, configurable: true, enumerable: false };
  return Object.defineProperty(result, 'error', {
    get: () => errorNumber,
    set: () => void Object.defineProperty(result, 'error', assigned),
    configurable: true,
  });
}

export function* hookProcesses(): Generator<Undo> {
  // eslint-disable-next-line no-restricted-syntax -- the hook has to be on the class that the user's code has
  const { ChildProcess } = nodeModule('child_process') as typeof import('node:child_process');
  const binding = nodeBinding('spawn_sync');
  if (!isFunction(binding?.spawn)) {
    throw new IndirectionsError(
      "Outside.processes() cannot see spawnSync here, since process.binding('spawn_sync') is not to be had, as under " +
        "Node's permission model. Fence your own code's calls with setDefault(childProcess, Behavior.Forbidden).",
    );
  }
  yield hookMethod(ChildProcess.prototype, 'spawn', spawn);
  yield hookMethod(binding, 'spawn', spawnSync);
}
