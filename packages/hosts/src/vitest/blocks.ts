import { openGroup } from '@indirections/runtime/for-runners';
import type { HooksOf } from './private';
import type { Task } from './task';

/** Blocks that run side by side cannot each have a context that everything sees. */
export function giveBlocksContexts(outer: Task, hooksOf: HooksOf): void {
  for (const block of outer.tasks ?? []) {
    if (!block.tasks || block.concurrent) continue;
    const { beforeAll } = hooksOf(block);
    // What such a hook returns is called after the block's `afterAll` hooks.
    const open = (): (() => void) => {
      const group = openGroup('block');
      return () => group.end();
    };
    if (beforeAll.length > 0) beforeAll.unshift(open);
    giveBlocksContexts(block, hooksOf);
  }
}
