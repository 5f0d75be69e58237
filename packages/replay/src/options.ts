import { IndirectionsError } from '@indirections/runtime/errors';
import { checkKeys } from '@indirections/runtime/options';
import { preview } from '@indirections/runtime/preview';

export interface ReplayOptions<Except = unknown> {
  /** As for `setDefault`. */
  except?: Except;
  /** Keys to store as a placeholder and to leave out of matching, at any depth and in any letter case. */
  redact?: readonly string[];
  /** Gives what a call is matched by, and stored with, in place of its arguments. */
  /* eslint-disable-next-line @typescript-eslint/no-explicit-any -- they differ from id to id */
  match?: (id: string, args: any[]) => unknown;
}

const ALWAYS_REDACTED = ['authorization', 'cookie', 'set-cookie', 'password'];

export interface ReplaySettings extends Pick<ReplayOptions, 'except' | 'match'> {
  secrets: ReadonlySet<string>;
}

export function readOptions(options: ReplayOptions): ReplaySettings {
  checkKeys('replay', options, ['except', 'redact', 'match']);
  const { except = [], redact = [], match } = options;
  const given: unknown = redact;
  if (!Array.isArray(given) || !given.every((key) => typeof key === 'string')) {
    throw new IndirectionsError(
      `\`redact\` must be a list of keys, such as ['token'], but it is ${preview(redact)}.`,
    );
  }
  if (match !== undefined && typeof match !== 'function') {
    throw new IndirectionsError(
      `\`match\` must be a function of an id and the arguments, but it is ${preview(match)}.`,
    );
  }
  return {
    except,
    match,
    secrets: new Set([...ALWAYS_REDACTED, ...redact].map((key) => key.toLowerCase())),
  };
}
