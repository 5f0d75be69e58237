import { IndirectionsError } from './errors';
import { suggestNearest } from './nearest';
import { preview, quote } from './preview';

/** A misspelt option must not pass for an absent one. */
export function checkKeys(call: string, options: unknown, known: string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new IndirectionsError(
      `The options of ${call} are { ${known.join(', ')} }, but got ${preview(options)}.`,
    );
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new IndirectionsError(
    `${call} has no option ${quote(unknown)}.${suggestNearest(unknown, known, 1)}`,
  );
}
