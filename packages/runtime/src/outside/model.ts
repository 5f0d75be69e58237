import type { Site } from '../calls/model';

export type ContactKind = 'network' | 'process' | 'env';

/** One use of something outside the process: a connection, a child process or a variable. */
export interface Contact {
  kind: ContactKind;
  /** How an id names it: `localhost:5432`, a socket's path, `git` or `HOME`. */
  name: string;
  /** Each name that a pattern may match, without the port. */
  aliases: string[];
  /** The address that a host's name has turned out to stand for. */
  address?: string;
  /** What it really reaches cannot be known, so every scope of its kind covers it. An exception has to match an alias. */
  mayBeAny?: boolean;
  port?: number;
  /** Whether it leads back into this process. Finding out takes time, so only a covered contact is asked. */
  isInside?: (wouldBeStopped: boolean) => boolean;
}

const siteFor = (kind: ContactKind): Site => ({ id: kind, name: kind, armed: [], isOutside: true });

/** All contacts of one kind come to one site. A rule's aims pick among them. */
export const CONTACT_SITES: Record<ContactKind, Site> = {
  network: siteFor('network'),
  process: siteFor('process'),
  env: siteFor('env'),
};

/** For each kind, the member of `Outside` that makes its scope. */
export const SCOPE_MAKERS: Record<ContactKind, string> = {
  network: 'Outside.network',
  process: 'Outside.processes',
  env: 'Outside.env',
};

/** Takes a hook out again. */
export type Undo = () => void;
