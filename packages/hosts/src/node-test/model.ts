// The parts of node:test's own class that are used. A suite and a hook are of it too.
import type { AsyncResource } from 'node:async_hooks';

export interface Test extends AsyncResource {
  name: string;
  parent: Test | null;
  subtests: Test[];
  concurrency: number;
  reportedType?: string;
  hookType?: string;
  skipped: boolean;
  only?: boolean;
  error?: { cause?: unknown } | null;
  diagnostic(message: string): void;
  getRunArgs(): { ctx: object };
  fail(error: unknown): void;
  runHook(type: string, ...args: unknown[]): unknown;
  postRun(...args: unknown[]): void;
}
