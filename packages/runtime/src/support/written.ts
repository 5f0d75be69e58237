// Advice should use the test's own names, which only the test's text has.
import { plainPath } from './inspector';
import { unspiedNode } from './platform';
import { printable, quote } from './preview';
import { attempt } from './reflect';
import { escapeRegExp } from './selectors';

const PLACE = /(?:\(|at (?:async )?)((?:file:|\/|\w:)[^]*?):(\d+):(\d+)\)?$/;

/** The line that has called the API, given an error that the API made at that call. */
export function callingLine(origin: Error): { file: string; text: string; at: number } | undefined {
  const places = (origin.stack ?? '').split('\n').flatMap((frame) => {
    const [, url, line] = PLACE.exec(frame) ?? [];
    return url ? { file: plainPath(url).replace(/\?.*/s, ''), line: Number(line) } : [];
  });
  const place = places.find(({ file }) => file !== places[0]!.file);
  const text = place && attempt(() => unspiedNode()?.fs.readFileSync(place.file, 'utf8'));
  if (!place || text === undefined) return undefined;
  const before = text.split('\n', place.line - 1);
  return { file: place.file, text, at: before.reduce((sum, line) => sum + line.length + 1, 0) };
}

function matchOnLine(origin: Error, pattern: RegExp): string | undefined {
  const found = callingLine(origin);
  if (!found) return undefined;
  const rest = found.text.slice(found.at, found.at + 1000);
  const lineLength = `${rest}\n`.indexOf('\n');
  const matches = [...rest.matchAll(pattern)].filter(({ index }) => index < lineLength);
  // Of two calls on one line, either could be meant.
  return matches.length === 1 ? matches[0]![1] : undefined;
}

/** `['stripe.prices']` for `spy(stripe.prices, 'list')`. A list gives each of its items, and what is no plain name is undefined. */
export function namesPassedAt(origin: Error): (string | undefined)[] {
  const pattern =
    /(?<![\w$])(?:replace|wrap|spy|setDefault)\(\s*(\[[^[\]()]*\]|[\w$.]+(?=\s*[,)])|)/g;
  const items =
    matchOnLine(origin, pattern)
      ?.replace(/^\[|\]$/g, '')
      .split(',') ?? [];
  return items.map((item) => /^\s*([\w$.]+)\s*$/.exec(item)?.[1]);
}

/** `cost` for `spy(cost)`, where the file has `import { price as cost }` or its like. */
export function importPassedAt(origin: Error): string | undefined {
  const [name = ''] = namesPassedAt(origin);
  const word = `(?<![\\w$.])${escapeRegExp(name)}(?![\\w$])`;
  const imports = `\\bimport\\s[^;'"]*${word}[^;'"]*\\bfrom\\b|${word}[^;=]*=\\s*(?:require|await import)\\(`;
  return name && new RegExp(imports).test(callingLine(origin)!.text) ? name : undefined;
}

/** `mailer` for `const mailer = fake<Mailer>()`. */
export const nameAssignedAt = (origin: Error): string | undefined =>
  matchOnLine(origin, /([\w$.]+)\s*(?::[^=\n,]+)?=\s*fake\b/g);

/** As in `.users['by-id']`. */
export const spellPath = (keys: PropertyKey[]): string =>
  keys
    .map((key) =>
      typeof key !== 'string'
        ? `[${printable(String(key))}]`
        : /^[A-Za-z_$][\w$]*$/.test(key)
          ? `.${key}`
          : `[${quote(key)}]`,
    )
    .join('');
