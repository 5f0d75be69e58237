import { hasRuntime } from '@indirections/runtime/for-hosts';
import { loadLater } from '@indirections/runtime/for-node';

/** Ahead of a concurrent test, whose async flow can only be followed from its start. */
export function loadRuntime(): void {
  if (!hasRuntime()) loadLater('./index.cjs');
}
