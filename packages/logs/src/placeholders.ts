// For a logger that leaves `%d` as it is, a percent sign may as well be text.
import { isError, render } from './values';

const TEXT = [
  // As in `/caf%c3%a9`, where `%c`, `%d` or `%f` starts a byte.
  String.raw`%[cdf](?:\d|[a-f]%[89ab][\da-f])`,
  // As in `100%done`.
  String.raw`(?<=\d)%[a-z]{2}`,
];

/** The letter is there only for a placeholder, and for `%%`. */
const TOKEN = new RegExp(`${TEXT.join('|')}|%([sdifjoOc%])`, 'gi');

const isPlaceholder = (letter: string | undefined): boolean => /^[sdifjoOc]$/.test(letter ?? '');

export const hasPlaceholder = (text: string): boolean =>
  [...text.matchAll(TOKEN)].some(([, letter]) => isPlaceholder(letter));

function fits(letter: string, value: unknown, next: string): boolean {
  if ('dif'.includes(letter)) return typeof value === 'number' || typeof value === 'bigint';
  if (letter === 's') return typeof value !== 'object' || value === null || isError(value);
  // Any value fits these, but `%off` is a word.
  return letter !== 'c' && !/[a-z]/i.test(next);
}

/** `template` with its placeholders filled, where each of `values` fits its own. Otherwise it stays as it is. */
export function fillWhereFitting(template: string, values: unknown[]): string {
  let used = 0;
  let isFitting = true;
  const filled = template.replace(TOKEN, (found, letter: string | undefined, at: number) => {
    if (letter === '%') return letter;
    if (!isPlaceholder(letter) || used === values.length) return found;
    const value = values[used++];
    isFitting &&= fits(letter!, value, template.charAt(at + found.length));
    return isFitting ? render([found, value]) : found;
  });
  return isFitting && used > 0 ? filled : template;
}
