// `Outside`, and the aims that its scopes stand for.
import { Rank, type Aim } from '../calls/model';
import { undisturbed } from '../support/bookkeeping';
import { IndirectionsError } from '../support/errors';
import { isObject } from '../support/reflect';
import { siteFor } from './install';
import type { Contact, ContactKind } from './model';
import { readPattern, type Pattern } from './patterns';

/** Some of what is outside the process, for `setDefault` and its `except`. */
export interface OutsideScope {
  readonly outside: ContactKind;
}

/** Empty for a scope that covers everything of its kind. */
const patternsByScope = new WeakMap<object, Pattern[]>();

function newScope(kind: ContactKind, given: unknown[]): OutsideScope {
  return undisturbed(() => {
    const patterns = given.map((pattern) => readPattern(kind, pattern));
    const scope = Object.freeze({ outside: kind });
    patternsByScope.set(scope, given.includes('*') ? [] : patterns);
    return scope;
  });
}

export const Outside = Object.freeze({
  /** Connections to other processes and machines. A pattern is `host`, `host:port` or a socket's path. */
  network: (...patterns: string[]): OutsideScope => newScope('network', patterns),
  /** Child processes. A pattern is a program's name. */
  processes: (...patterns: string[]): OutsideScope => newScope('process', patterns),
  /** The project's reads of `process.env`. A pattern is a variable's name. */
  env: (...patterns: string[]): OutsideScope => newScope('env', patterns),
});

export const isOutsideScope = (value: unknown): value is OutsideScope =>
  isObject(value) && patternsByScope.has(value);

/** Either would pass for a scope of its own, and fence nothing. */
export function refuseUncalledOutside(scope: unknown): void {
  const [name] = Object.entries(Outside).find(([, maker]) => maker === scope) ?? [];
  if (name === undefined && scope !== Outside) return;
  throw new IndirectionsError(
    `Outside${name ? `.${name}` : ''} is no scope. Call it to get one: Outside.${name ?? 'network'}().`,
  );
}

export function aimAtOutside(scope: OutsideScope, isException: boolean): Aim {
  const site = siteFor(scope.outside);
  const patterns = patternsByScope.get(scope)!;
  if (patterns.length === 0) return { site, rank: Rank.everything };
  const matches = (contact: Contact): boolean =>
    (contact.mayBeAny === true && !isException) || patterns.some((pattern) => pattern(contact));
  return { site, rank: Rank.selector, accepts: ({ receiver }) => matches(receiver as Contact) };
}
