// Takes out what stands under a redacted key, and tells `secrets` of it.
import { Buffer } from 'node:buffer';
import { attempt } from '@indirections/runtime/for-all';
import { rewrite } from '../values/rewrite';
import { isFields, REDACTED, type Stored } from '../values/stored';
import type { Secrets } from './secrets';

export interface Redacting {
  /** In lower case. */
  keys: ReadonlySet<string>;
  secrets: Secrets;
  /** Such a key of an argument is left out of matching, whatever it holds. */
  isArgument: boolean;
}

const decoded = (text: string): string => attempt(() => decodeURIComponent(text)) ?? text;

/** The value, and the parts of it that code passes on alone. */
function learn(key: string, text: string, secrets: Secrets): void {
  secrets.add(text);
  const [, scheme, credentials = ''] = /^(Bearer|Basic|Token|Bot|ApiKey) +(\S+)$/i.exec(text) ?? [];
  secrets.add(credentials);
  if (scheme?.toLowerCase() === 'basic') {
    const [user = '', ...password] = Buffer.from(credentials, 'base64').toString().split(':');
    secrets.add(password.join(':') || user);
  }
  // The rest of a `set-cookie` is attributes, and a short cookie is a preference.
  const cookies = /cookie$/i.test(key)
    ? text.split(';').slice(0, /^set/i.test(key) ? 1 : undefined)
    : [];
  for (const value of cookies.map((pair) => pair.replace(/^[^=]*=/, '').trim()))
    if (value.length >= 8) secrets.add(decoded(value));
}

const isNoSecret = (value: Stored): boolean =>
  value === null || typeof value === 'boolean' || (isFields(value) && value.$ === 'undefined');

function inText(text: string, how: Redacting): string {
  if (text.length < 4) return text;
  const json = /^\s*[[{]/.test(text) ? attempt(() => JSON.parse(text) as Stored) : undefined;
  const inner =
    json === undefined ? undefined : JSON.stringify(redact(json, { ...how, isArgument: false }));
  // Without a secret, its bytes stay as they are.
  if (inner !== undefined) return inner === JSON.stringify(json) ? text : inner;
  const hide =
    (read: (value: string) => string) =>
    (all: string, head: string, key: string, value: string) => {
      if (
        !how.keys.has(
          decoded(key)
            .toLowerCase()
            .replace(/^.*\[|\]$/g, ''),
        )
      )
        return all;
      learn(key, read(value), how.secrets);
      return head + REDACTED;
    };
  const fromForm = (value: string): string => (
    how.secrets.add(decoded(value)),
    decoded(value.replaceAll('+', ' '))
  );
  return text
    .replace(
      /(?<=:\/\/)([^/?#@:\s]*)(?::([^/?#@\s]*))?(?=@)/g,
      (_, user: string, password = '') => {
        const isToken = password === '' || password === 'x-oauth-basic';
        if (!isToken || user.length >= 8)
          how.secrets.add(decoded(isToken ? user : (password as string)));
        return REDACTED;
      },
    )
    .replace(/((?:^|[?&#])([\w%.[\]-]{1,80})=)([^&#\s"]+)/g, hide(fromForm))
    .replace(
      /("([^"\\\n]{1,80})"\s*:\s*")((?:[^"\\]|\\.)+)/g,
      hide((value) => attempt(() => JSON.parse(`"${value}"`) as string) ?? value),
    )
    .replace(/^(([\w-]{1,80}): )([^\r\n]+)(?=\r\n)/gm, hide(String))
    .replace(/(; name="([^"]{1,80})"\r\n\r\n)([^\r]+)/g, hide(String));
}

export function redact(stored: Stored, how: Redacting): Stored {
  return rewrite(stored, {
    text: (text) => inText(text, how),
    under(key, value) {
      if (!how.keys.has(key.toLowerCase())) return undefined;
      if (isNoSecret(value)) return how.isArgument ? REDACTED : value;
      rewrite(value, { text: (text) => (learn(key, text, how.secrets), text) });
      // A list of cookies stays a list.
      const isList =
        !how.isArgument && Array.isArray(value) && value.every((item) => typeof item === 'string');
      return isList ? value.map(() => REDACTED) : REDACTED;
    },
  });
}
