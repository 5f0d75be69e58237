import { checkKeys, IndirectionsError, preview } from '@indirections/runtime/for-all';

export interface ReplayOptions<Except = unknown> {
  /** As for `setDefault`. */
  except?: Except;
  /** Keys to store as a placeholder and to leave out of matching, at any depth and in any letter case. */
  redact?: readonly string[];
  /** Strings to keep out of the file, in any place. They may differ or be missing on replay. */
  secrets?: readonly (string | null | undefined)[];
  /** Keys of the arguments to leave out of matching, at any depth. Results stay whole. */
  ignore?: readonly string[];
  /** As for `replace`. */
  everywhere?: boolean;
  /** Gives what a call is matched by, and stored with, in place of its arguments. */
  /* eslint-disable-next-line @typescript-eslint/no-explicit-any -- they differ from id to id */
  match?: (id: string, args: any[]) => unknown;
}

const ALWAYS_REDACTED = [
  'authorization',
  'proxy-authorization',
  'cookie',
  'set-cookie',
  'password',
];

export interface ReplaySettings extends Pick<ReplayOptions, 'except' | 'match' | 'everywhere'> {
  /** All that are redacted, in lower case, and those that the test named. */
  keys: ReadonlySet<string>;
  ownKeys: readonly string[];
  secrets: string[];
  ignore: ReadonlySet<string>;
}

function expectKeys(option: string, given: unknown, example: string): void {
  if (Array.isArray(given) && given.every((key) => typeof key === 'string')) return;
  throw new IndirectionsError(
    `\`${option}\` must be a list of keys, such as ['${example}'], but it is ${preview(given)}.`,
  );
}

export function readOptions(options: ReplayOptions): ReplaySettings {
  checkKeys('replay', options, ['except', 'redact', 'secrets', 'ignore', 'match', 'everywhere']);
  const { except = [], redact = [], secrets = [], ignore = [], match, everywhere } = options;
  expectKeys('redact', redact, 'token');
  expectKeys('ignore', ignore, 'createdAt');
  const given: unknown = secrets;
  // The message must not show them.
  if (!Array.isArray(given) || given.some((secret) => secret != null && typeof secret !== 'string'))
    throw new IndirectionsError(
      '`secrets` must be a list of strings, such as [process.env.API_KEY].',
    );
  if (match !== undefined && typeof match !== 'function') {
    throw new IndirectionsError(
      `\`match\` must be a function of an id and the arguments, but it is ${preview(match)}.`,
    );
  }
  return {
    except,
    match,
    everywhere,
    keys: new Set([...ALWAYS_REDACTED, ...redact].map((key) => key.toLowerCase())),
    ownKeys: redact,
    secrets: secrets.filter((secret) => typeof secret === 'string'),
    ignore: new Set(ignore),
  };
}
