// A runner calls no `afterAll` for a test file that fails to load, or whose tests are all skipped. Where each
// file has a realm of its own, what that file has hooked in Node's modules would stay for the next file.
import { mainProcess } from '../support/platform';
import { attempt } from '../support/reflect';

const KEY = Symbol.for('indirections.abandoned');

/** One entry for each setting that has to be ended. It is on Node's own `process`, which all realms share. */
type Holder = { [KEY]?: Set<{ end: () => void; realm: object }> };

/** `end` is called if a test file starts in another realm before the returned function is called. */
export function endWhenAbandoned(end: () => void): () => void {
  const main = mainProcess() as Holder | undefined;
  if (!main) return () => {};
  if (!main[KEY]) Object.defineProperty(main, KEY, { value: new Set(), configurable: true });
  const entries = main[KEY]!;
  const entry = { end, realm: globalThis };
  entries.add(entry);
  return () => {
    entries.delete(entry);
    if (entries.size === 0) delete main[KEY];
  };
}

/** For the start of a test file. */
export function endAbandonedSettings(): void {
  const entries = [...((mainProcess() as Holder | undefined)?.[KEY] ?? [])];
  for (const { end, realm } of entries) if (realm !== globalThis) attempt(end);
}
