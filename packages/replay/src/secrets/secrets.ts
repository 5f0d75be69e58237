// The strings that a file must not hold, in each form that a client gives them.
import { Buffer } from 'node:buffer';
import { escapeRegExp } from '@indirections/runtime/for-all';
import { rewrite } from '../values/rewrite';
import { REDACTED, type Stored } from '../values/stored';

/** A shorter one may be a common word, so it is taken out only where it stands as a value of its own. */
const LONG = 8;

/** No encoding changes these. */
const PLAIN = /^[\w.-]+$/;

const eitherCase = (hex: string): string =>
  hex.replace(/[a-f]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);

/** As it is, percent-encoded or escaped for JSON, each any number of times. */
function formsOf(character: string): string {
  if (/[a-z\d]/i.test(character)) return character;
  const percent = Array.from(
    Buffer.from(character),
    (byte) => `%(?:25)*${eitherCase(byte.toString(16).padStart(2, '0'))}`,
  );
  const units = character
    .split('')
    .map((unit) => `\\\\+u${eitherCase(unit.charCodeAt(0).toString(16).padStart(4, '0'))}`);
  const escaped = JSON.stringify(character).slice(1, -1).replace(/^\\/, '');
  const asBytes = Buffer.from(character).toString('latin1');
  const forms = [
    percent.join(''),
    units.join(''),
    `\\\\{0,7}${escapeRegExp(escaped)}`,
    ...[character, asBytes].map(escapeRegExp),
  ];
  return `(?:${[...forms, ...(character === ' ' ? ['\\+', '%2[bB]'] : [])].join('|')})`;
}

const patternOf = (secret: string): string => Array.from(secret, formsOf).join('');

export class Secrets {
  private readonly all = new Set<string>();
  /** By their first characters, so that many cost no more than one. */
  private readonly plain = new Map<string, string[]>();
  private readonly others: string[] = [];
  private readonly short = new Set<string>();
  private patterns: { long?: RegExp; short?: RegExp } | undefined;

  add(secret: string): void {
    if (
      this.all.has(secret) ||
      /^(?:\s*|undefined|null|true|false)$/.test(secret) ||
      /redacted/.test(secret)
    )
      return;
    this.all.add(secret);
    const start = secret.slice(0, LONG);
    if (secret.length < LONG) this.short.add(secret);
    else if (!PLAIN.test(secret)) this.others.push(secret);
    else
      this.plain.set(
        start,
        [...(this.plain.get(start) ?? []), secret].sort((a, b) => b.length - a.length),
      );
    if (secret.length < LONG || !PLAIN.test(secret)) this.patterns = undefined;
  }

  private compiled(): { long?: RegExp; short?: RegExp } {
    const anyOf = (secrets: string[]): string =>
      secrets
        .sort((a, b) => b.length - a.length)
        .map(patternOf)
        .join('|');
    // After `name=`, `Bearer ` or `user:`, and up to the end of that value.
    const alone = `(?<=[?&][^=&\\s]+=|\\bBearer |://[^/:@\\s]*:)(?:${anyOf([...this.short])})(?=$|[&#@\\s"])`;
    return (this.patterns ??= {
      long: this.others.length > 0 ? new RegExp(anyOf(this.others), 'g') : undefined,
      short: this.short.size > 0 ? new RegExp(alone, 'g') : undefined,
    });
  }

  private withoutLong(given: string): string {
    const { long } = this.patterns ?? this.compiled();
    const text = long ? given.replace(long, REDACTED) : given;
    let [made, from] = ['', 0];
    for (let at = 0; this.plain.size > 0 && at + LONG <= text.length; at++) {
      const found = this.plain
        .get(text.slice(at, at + LONG))
        ?.find((secret) => text.startsWith(secret, at));
      if (!found) continue;
      made += text.slice(from, at) + REDACTED;
      from = at + found.length;
      at = from - 1;
    }
    return made + text.slice(from);
  }

  /** As in `Basic dXNlcjpwYXNz`. It may start anywhere in the run. */
  private isEncodedIn(run: string): boolean {
    const digits = run
      .replace(/%2B/gi, '+')
      .replace(/%2F|\\\//gi, '/')
      .replace(/%3D/gi, '');
    return [0, 1, 2, 3].some((skipped) => {
      const decoded = Buffer.from(digits.slice(skipped), 'base64').toString();
      return (
        this.withoutLong(decoded) !== decoded ||
        (skipped === 0 &&
          /^[ -~]*:/.test(decoded) &&
          decoded.split(':').some((part) => this.short.has(part)) &&
          /^[ -~]+$/.test(decoded))
      );
    });
  }

  private without(text: string, isArgument: boolean): string {
    // In an argument a placeholder matches anything, so it does no harm there.
    if (isArgument && this.short.has(text)) return REDACTED;
    const { short } = this.patterns ?? this.compiled();
    const plain = this.withoutLong(text);
    return (short ? plain.replace(short, REDACTED) : plain).replace(
      /(?:[\w+/-]|%2[BF]|\\\/){8,}(?:=|%3D){0,2}/gi,
      (run) => (this.isEncodedIn(run) ? REDACTED : run),
    );
  }

  /** A handle in it is left as it is. */
  scrub(stored: Stored, isArgument: boolean): Stored {
    if (this.all.size === 0) return stored;
    return rewrite(stored, {
      text: (text) => this.without(text, isArgument),
      // A field's name that is also someone's password is no leak.
      key: (key) => (key.length > LONG * 1.5 ? this.withoutLong(key) : key),
    });
  }
}
