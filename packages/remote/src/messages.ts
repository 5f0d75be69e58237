// What a test and the application tell each other.
import type { Noticed } from '@indirections/runtime/for-all';
import type { Written } from './values';

/** What became of one function that a test sent. A test numbers those from zero. */
export type Outcome = ({ value: Written } | { error: Written }) & {
  /** It left something to undo. */
  hasSet: boolean;
};

/** From one load of a page, or from one process. */
export interface Report {
  /** Some file with guards has loaded. */
  hasGuards: boolean;
  isStrict: boolean | 'test';
  /** By the number of each function that has finished. */
  outcomes: Record<number, Outcome>;
  /** By handle: the calls or the log records, each by its position. Only those that are new or have changed. */
  entries: Record<string, Record<number, Written>>;
  /** With the number of the function that each stems from, if it stems from one. */
  noticed: (Noticed & { from?: number })[];
  /** The messages of what would fail a unit test at its end, other than an id that matched nothing. */
  failures: string[];
}

/** To a server, as one line of JSON. */
export type Request =
  /** `isAlone` says that no other test runs meanwhile. */
  | { op: 'open'; token: string; isAlone?: boolean }
  | { op: 'run'; number: number; text: string; arg: Written }
  | { op: 'restore'; handle: string }
  | { op: 'report' }
  | { op: 'end' };

export interface Reply {
  report?: Report;
  error?: string;
}

/** It carries a test's token, and never code. */
export const HEADER = 'x-indirections-test';

/** The global of a page through which a test reaches its agent. */
export const PAGE_KEY = '__indirections_page__';
