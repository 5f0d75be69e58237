// Arguments as version 1 wrote them, so that a call still finds its entry in such a recording.
import { readBytes } from '../values/bytes';
import { define, isFields, REDACTED, type Fields, type Stored } from '../values/stored';

const ALWAYS_REDACTED = ['authorization', 'cookie', 'set-cookie', 'password'];

export function asInVersion1(args: Stored, ownKeys: readonly string[]): Stored {
  const keys = new Set([...ALWAYS_REDACTED, ...ownKeys.map((key) => key.toLowerCase())]);
  const under = (key: Stored | undefined, value: Stored): Stored =>
    typeof key === 'string' && keys.has(key.toLowerCase()) ? REDACTED : convert(value);

  function fieldsOf(fields: Fields): Fields {
    const made: Fields = {};
    for (const [key, value] of Object.entries(fields)) define(made, key, under(key, value));
    return made;
  }

  function urlOf(href: string): string {
    const url = new URL(href);
    if (url.password) url.password = 'redacted';
    for (const key of [...url.searchParams.keys()])
      if (keys.has(key.toLowerCase())) url.searchParams.set(key, 'redacted');
    return url.href;
  }

  function convert(stored: Stored): Stored {
    if (Array.isArray(stored)) return stored.map(convert);
    if (!isFields(stored)) return stored;
    if (!Object.hasOwn(stored, '$')) return fieldsOf(stored);
    const { $, value, fields, hidden, items, entries } = stored;
    if ($ === 'URL') return { $, value: urlOf(value as string) };
    if ($ === 'Uint8Array') return { $, items: [...readBytes(stored)] };
    return {
      ...stored,
      ...(isFields(fields) && { fields: fieldsOf(fields) }),
      ...(isFields(hidden) && { hidden: fieldsOf(hidden) }),
      ...(items && { items: convert(items) }),
      ...(entries && {
        entries: (entries as Stored[][]).map(([key, item]) => [convert(key!), under(key, item!)]),
      }),
    };
  }

  return convert(args);
}
