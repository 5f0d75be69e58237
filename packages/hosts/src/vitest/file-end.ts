// Before 4.1, Vitest has no hook around a file. The file ends when the last of its teardowns has run.
import { endFile } from '@indirections/runtime/for-hosts';

/** Undefined where a hook around the file ends it. */
let teardownsToCome: number | undefined;

export const startCountingTeardowns = (): void => void (teardownsToCome = 0);

/** Keeps the file's settings until the returned function is called. */
export function expectTeardown(): () => void {
  if (teardownsToCome === undefined) return () => {};
  teardownsToCome++;
  return () => void (--teardownsToCome! === 0 && endFile());
}
