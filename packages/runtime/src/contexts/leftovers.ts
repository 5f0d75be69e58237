// Where each test file has a realm of its own, what one file has hooked in Node's modules could stay for the next.
// A runner calls no `afterAll` for a file that fails to load, or whose tests are all skipped. And a fence stays
// for the work that its file's tests have left running.
import { mainProcess } from '../support/platform';
import { attempt } from '../support/reflect';

const KEY = Symbol.for('indirections.abandoned');

/** A file's own settings end when the next file starts. A late fence ends once that file has had its turn to set its own. */
type Leftovers = Record<'settings' | 'lateFences', () => void>;

/** It is on Node's own `process`, which all realms share. */
type Holder = { [KEY]?: Set<Leftovers & { realm: object }> };

/** Lets a later test file end what this realm has set, until the returned function is called. */
export function offerLeftovers(leftovers: Leftovers): () => void {
  const main = mainProcess() as Holder | undefined;
  if (!main) return () => {};
  if (!main[KEY]) Object.defineProperty(main, KEY, { value: new Set(), configurable: true });
  const entries = main[KEY]!;
  const entry = { ...leftovers, realm: globalThis };
  entries.add(entry);
  return () => {
    entries.delete(entry);
    if (entries.size === 0) delete main[KEY];
  };
}

/** Ends that kind of what other realms have left. */
export function endLeftovers(kind: keyof Leftovers): void {
  const entries = [...((mainProcess() as Holder | undefined)?.[KEY] ?? [])];
  for (const entry of entries) if (entry.realm !== globalThis) attempt(entry[kind]);
}
