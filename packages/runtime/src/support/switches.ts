// The environment variables that switch the whole tool. Each is read at load, since a test may set
// one for a child process that it starts.
const { env = {} } = (globalThis as { process?: { env?: Record<string, string> } }).process ?? {};

/** A space may follow, as `set INDIRECTIONS=off && jest` leaves one on Windows. */
export const turnsOff = (value: string | undefined): boolean => /^off\s*$/i.test(value ?? '');

export const IS_SWITCHED_OFF: boolean = turnsOff(env.INDIRECTIONS);

export const switchedOffMessage = (call: string): string =>
  `${call} cannot work, since INDIRECTIONS=off is set: this run has no guards and no test contexts. ` +
  'Unset the variable, or run only the tests that do not use indirections.';
