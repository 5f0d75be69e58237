import { createRequire } from 'node:module';
import { hasRuntime } from '@indirections/runtime/for-hosts';

/** Ahead of a concurrent test, whose async flow can only be followed from its start. */
export function loadRuntime(): void {
  if (!hasRuntime()) createRequire(import.meta.url)('./index.cjs');
}
