// The one place that loads `@swc/core`.
//
// Its native library keeps state for the first thread that loads it. Once that thread has ended, a
// later thread that is given the same address takes the state for its own, and the process dies of
// a segmentation fault (seen with 1.16 on Linux, on Node 20 and 24). So only a thread that lasts as
// long as the process loads it. Any other thread has a child process do the work.
import { isMainThread } from 'node:worker_threads';
import { loadLater } from '@indirections/runtime/for-node';
import type * as Swc from '@swc/core';
import { swcInChildProcess } from './swc-in-child';

export type Compiler = Pick<typeof Swc, 'parseSync' | 'transform' | 'transformSync'>;

let lastsAsLongAsProcess = isMainThread;
let compiler: Compiler | undefined;

/** For the thread on which Node runs the main thread's module hooks. */
export function noteLastingThread(): void {
  lastsAsLongAsProcess = true;
}

export const swc = (): Compiler =>
  (compiler ??= lastsAsLongAsProcess ? loadLater<Compiler>('@swc/core') : swcInChildProcess());
