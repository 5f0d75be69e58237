import { IndirectionsError, preview, quote, suggestNearest } from '@indirections/runtime/for-all';

export interface Options {
  /** Selectors of what gets a guard. By default, all under the root. */
  include?: string[];
  /** Selectors to leave out. */
  exclude?: string[];
  /** The folder that ids are relative to. By default, the tool's root. */
  root?: string;
  /** By default, on in a test build only. */
  enabled?: boolean;
  /**
   * A body that is never called fails its test, as does a call that a setting has missed. What a `describe`
   * block sets ends with it. With `'test'`, what a hook sets is not checked.
   */
  strict?: boolean | 'test';
  /** Jest compiles each module once for all test files of a worker. On by default. */
  reuseScripts?: boolean;
}

function checkSelectors(value: unknown): string | undefined {
  const isText = (item: unknown): item is string => typeof item === 'string' && item !== '';
  if (!Array.isArray(value) || !value.every(isText)) {
    return `must be a list of selectors, such as ['src/**'], but it is ${preview(value)}`;
  }
  // Left alone, these would match nothing and say nothing.
  const foreign = value.find((text) => /^[!/]|^<rootDir>|^\w:[\\/]|\{[^/]*,[^/]*\}/.test(text));
  return (
    foreign &&
    `has ${quote(foreign)}, but a selector is relative to the root and its only special ` +
      'characters are * and **. List alternatives one by one, and use `exclude` to leave out'
  );
}

const expect = (type: string, wanted: string) => (value: unknown) =>
  typeof value === type ? undefined : `must be ${wanted}, but it is ${preview(value)}`;

const CHECKS = new Map<string, (value: unknown) => string | undefined>([
  ['include', checkSelectors],
  ['exclude', checkSelectors],
  ['root', expect('string', "a folder's path")],
  ['enabled', expect('boolean', 'true or false')],
  [
    'strict',
    (value) => (value === 'test' ? undefined : expect('boolean', "true, false or 'test'")(value)),
  ],
  ['reuseScripts', expect('boolean', 'true or false')],
]);

/** Gives the options that are set. `origin` says where they were written, for messages. */
export function checkOptions(given: unknown, origin: string): Options {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new IndirectionsError(
      `The options ${origin} must be an object, but are ${preview(given)}.`,
    );
  }
  const entries = Object.entries(given).filter(
    ([key, value]) => !CHECKS.has(key) || value !== undefined,
  );
  for (const [key, value] of entries) {
    const check = CHECKS.get(key);
    if (!check) {
      throw new IndirectionsError(
        `Unknown option ${quote(key)} ${origin}.${suggestNearest(key, CHECKS.keys(), 1)} ` +
          `The options are ${[...CHECKS.keys()].join(', ')}.`,
      );
    }
    const fault = check(value);
    if (fault) throw new IndirectionsError(`The option ${quote(key)} ${origin} ${fault}.`);
  }
  return Object.fromEntries(entries);
}
