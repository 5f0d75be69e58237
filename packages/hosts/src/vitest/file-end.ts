// Before 4.1, Vitest has no hook around a file. The file ends when the last of its teardowns has run.
import { endFile } from '@indirections/runtime/for-hosts';

const TEARDOWNS = Symbol.for('indirections.teardowns');

/**
 * Without isolation, this file is loaded anew for each test file while the wrapped `test.extend` stays. So
 * the count is kept on the global object. It is absent where a hook around the file ends it.
 */
const counts = globalThis as { [TEARDOWNS]?: { toCome: number } };

export const startCountingTeardowns = (): void =>
  void Object.defineProperty(counts, TEARDOWNS, { value: { toCome: 0 }, configurable: true });

/** Keeps the file's settings until the returned function is called. */
export function expectTeardown(): () => void {
  const teardowns = counts[TEARDOWNS];
  if (!teardowns) return () => {};
  teardowns.toCome++;
  return () => void (--teardowns.toCome === 0 && endFile());
}
