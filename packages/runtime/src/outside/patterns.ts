// Reads what a test gives to `Outside.network`, `Outside.processes` and `Outside.env`.
import { IndirectionsError } from '../support/errors';
import { isWindows, unspiedNode } from '../support/platform';
import { quote } from '../support/preview';
import { escapeRegExp } from '../support/selectors';
import { contactWithUrl, normalizeHost } from './hosts';
import { SCOPE_MAKERS, type Contact, type ContactKind } from './model';
import { programNamed } from './programs';

export type Pattern = (contact: Contact) => boolean;

/** Throws. The cause must not quote what may hold a secret, such as the password in a database's URL. */
type Refuse = (cause: string, suggestion?: string) => never;

const MAX_PORT = 65_535;

const toRegExp = (text: string, flags = ''): RegExp =>
  new RegExp(`^${text.split(/\*+/).map(escapeRegExp).join('.*')}$`, `s${flags}`);

function byName(text: string, flags?: string): Pattern {
  const names = toRegExp(text, flags);
  return ({ aliases }) => aliases.some((alias) => names.test(alias));
}

/** Windows ignores case in the names of programs, variables and pipes. */
const bySystemName = (text: string): Pattern => byName(text, isWindows ? 'i' : '');

/** As in `/run/db.sock`, `./db.sock`, `*\/db.sock`, `\\.\pipe\db`, or an abstract socket's name after its null character. */
const isPath = (text: string): boolean => /^(?:[\\/\0]|[.*]+[\\/]|\w:[\\/])/.test(text);

function byPath(text: string): Pattern {
  const isRelative = text.startsWith('.');
  return bySystemName((isRelative && unspiedNode()?.path.resolve(text)) || text);
}

/** The host and the port of any URL, such as a database's. */
function addressInUrl(url: string): string | undefined {
  const afterUser = url.replace(/^[^/]*\/\/(?:.*@)?/s, '');
  const address = /^[\w.:[\]-]+(?=[/?#]|$)/.exec(afterUser)?.[0];
  return contactWithUrl(url)?.name ?? address;
}

function splitPort(text: string): [host: string, port: string | undefined] {
  const [, bracketed, portAfterBrackets] = /^\[(.*)\](?::(.*))?$/s.exec(text) ?? [];
  if (bracketed !== undefined) return [bracketed, portAfterBrackets];
  const parts = text.split(':');
  // With more colons it is an IPv6 address, which has a port only after brackets.
  return parts.length === 2 ? [parts[0]!, parts[1]] : [text, undefined];
}

function byHost(text: string, refuse: Refuse): Pattern {
  const [host, port] = splitPort(text);
  if (/^\d+$/.test(text) || (host === '' && /^\d+$/.test(port ?? '')))
    refuse(`${quote(text)} is a port without a host`, `localhost:${port ?? text}`);
  const isIpv6 = host.includes(':');
  if (!(isIpv6 ? /^[\da-f:.*]+$/i : /^[\p{L}\p{M}\p{N}_*-][\p{L}\p{M}\p{N}_.*-]*$/u).test(host))
    refuse(`${quote(text)} has no valid host. A host has letters, digits, dots, hyphens and *`);
  if (port !== undefined && (!/^[\d*]+$/.test(port) || Number(port) > MAX_PORT))
    refuse(`${quote(text)} has no valid port. A port is * or a number up to ${MAX_PORT}`);
  const hasHost = byName(normalizeHost(host));
  if (port === undefined) return hasHost;
  const ports = toRegExp(port);
  return (contact) =>
    contact.port !== undefined && ports.test(String(contact.port)) && hasHost(contact);
}

function networkPattern(text: string, refuse: Refuse): Pattern {
  if (text.includes('://') || (text.includes('@') && !isPath(text)))
    refuse('it got a URL', addressInUrl(text.includes('://') ? text : `//${text}`));
  if (isPath(text)) return byPath(text);
  if (/[/?]/.test(text))
    refuse(
      "it got a host with a path or a mask. Write a range as 10.0.*, and a socket's relative path with ./",
      /^[^/?]*/.exec(text)![0],
    );
  return byHost(text, refuse);
}

function programPattern(text: string, refuse: Refuse): Pattern {
  const [first = ''] = text.trim().split(/\s/);
  if (first !== text)
    refuse('it got a command line. Write * for a space in a name', programNamed(first));
  if (/[\\/]/.test(text)) refuse(`${quote(text)} is a path`, programNamed(text));
  return bySystemName(programNamed(text));
}

function variablePattern(text: string, refuse: Refuse): Pattern {
  const name = /^\s*(?:process\.env\.|\$\{?|%)?([^\s=}%]*)/.exec(text)![1]!;
  if (name !== text) refuse('it got more than a name', name);
  return bySystemName(text);
}

const READERS: Record<ContactKind, { read: typeof byHost; takes: string }> = {
  network: { read: networkPattern, takes: "a host, a host:port or a socket's path" },
  process: { read: programPattern, takes: "a program's name" },
  env: { read: variablePattern, takes: "a variable's name" },
};

function describeOther(given: unknown): string {
  if (given === undefined || given === null) return `it got ${String(given)}`;
  if (given === '') return 'it got an empty string. To cover everything, give no pattern';
  if (Array.isArray(given)) return 'it got a list. Give each pattern as an argument of its own';
  return `it got a value of the type ${typeof given}. A pattern is a string, in which * stands for any text`;
}

export function readPattern(kind: ContactKind, given: unknown): Pattern {
  const { read, takes } = READERS[kind];
  const maker = SCOPE_MAKERS[kind];
  const refuse: Refuse = (cause, suggestion) => {
    const cure = suggestion ? ` Did you mean ${maker}(${quote(suggestion)})?` : '';
    throw new IndirectionsError(`${maker} takes ${takes}, but ${cause}.${cure}`);
  };
  return typeof given === 'string' && given !== ''
    ? read(given, refuse)
    : refuse(describeOther(given));
}
