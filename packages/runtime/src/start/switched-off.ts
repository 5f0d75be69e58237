import { IndirectionsError } from '../support/errors';
import { hub } from '../support/meeting';
import { IS_SWITCHED_OFF, switchedOffMessage } from '../support/switches';

export const isSwitchedOff = (): boolean => hub.runner?.isSwitchedOff ?? IS_SWITCHED_OFF;

export function refuseIfSwitchedOff(call: string): void {
  if (isSwitchedOff()) throw new IndirectionsError(switchedOffMessage(call));
}

/** Under `INDIRECTIONS=off`, each of `functions` is one that throws. */
export function unlessSwitchedOff<Functions extends object>(functions: Functions): Functions {
  if (!isSwitchedOff()) return functions;
  const refusals = Object.keys(functions).map((name) => [name, () => refuseIfSwitchedOff(name)]);
  return Object.fromEntries(refusals) as Functions;
}
