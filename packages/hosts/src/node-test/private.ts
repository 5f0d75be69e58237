// node:test has no hook around a test, so its own class is extended. A suite and a hook are of it too.
import { createHook, type AsyncResource } from 'node:async_hooks';
import type { Readable } from 'node:stream';
import { prototypeChainOf } from '@indirections/runtime/for-all';
import { giveUpContexts } from '@indirections/runtime/for-hosts';
import { having } from '../common/shape';

export interface Test extends AsyncResource {
  name: string;
  parent: Test | null;
  subtests: Test[];
  concurrency: number;
  reportedType?: string;
  hookType?: string;
  /** For a hook: the test or suite that it is of. Without it, its calls are recorded as outside any test. */
  parentTest?: Test;
  /** The test file that was loading when it was declared. Without it, what a file's `before` hooks set lasts for a run without isolation. */
  entryFile?: string;
  skipped: boolean;
  only?: boolean;
  error?: { cause?: unknown } | null;
  diagnostic(message: string): void;
  getRunArgs(): { ctx: object };
  fail(error: unknown): void;
  runHook(type: string, ...args: unknown[]): unknown;
  postRun(...args: unknown[]): void;
}

/** The test that starts a file's process, and passes that process's results on. */
export const standsForFile = (test: Test): boolean => 'addToReport' in test;

/** The stream that the root test sends its events to the reporters through. Without it, a fence may stop a reporter that uses the network. */
export const findEventStream = (root: Test): Readable | undefined =>
  having<Readable>(Reflect.get(root, 'reporter'), { emit: 'function', pipe: 'function' });

const METHODS = {
  diagnostic: 'function',
  getRunArgs: 'function',
  fail: 'function',
  runHook: 'function',
  postRun: 'function',
  runInAsyncScope: 'function',
} as const;

/** Each test is an async resource, so the first one shows the class, which nothing exports. */
export function whenFirstTestIsMade(extend: (prototype: Test, root: Test) => void): void {
  const hook = createHook({
    init(_id, type, _trigger, resource) {
      if (type !== 'Test') return;
      const prototype = prototypeChainOf(resource).findLast((link) => Object.hasOwn(link, 'run'));
      // Other code may give a resource that name.
      if (!prototype) return;
      hook.disable();
      const known = having<Test>(prototype, METHODS);
      if (known) extend(known, resource as Test);
      else giveUpContexts('Node', 'the class behind node:test');
    },
  }).enable();
}
