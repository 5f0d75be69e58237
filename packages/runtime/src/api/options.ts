import { IndirectionsError } from '../support/errors';
import { preview } from '../support/preview';

/** A misspelt option must not pass for an absent one. */
export function readOptions(call: string, given: unknown, known: string): object {
  if (given === undefined) return {};
  if (typeof given === 'object' && given && Object.keys(given).every((key) => key === known)) {
    return given;
  }
  throw new IndirectionsError(
    `The last argument of ${call} may only be { ${known} }, but it is ${preview(given)}.`,
  );
}
