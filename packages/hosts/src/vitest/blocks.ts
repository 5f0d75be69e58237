import { openGroup, openHook } from '@indirections/runtime/for-hosts';
import type { HooksOf } from './private';
import { namesIn, runsAlongsideOthers, type Task } from './task';

/** Has each `beforeAll` and `afterAll` in a file say that it is running. The file's list is being run through, so it is changed in place. */
export function watchHooks(block: Task, hooksOf: HooksOf, file = block): void {
  const names = namesIn(file);
  for (const kind of ['beforeAll', 'afterAll'] as const) {
    const hooks = hooksOf(block)[kind];
    hooks.forEach((hook, index) => {
      const watched = async (...args: unknown[]): Promise<unknown> => {
        const uniqueName = (): string => names.ofHooks(kind, block);
        const run = openHook({ name: kind, uniqueName, concurrent: runsAlongsideOthers(block) });
        try {
          const result = await run.run((): unknown => Reflect.apply(hook, undefined, args));
          run.end();
          return result;
        } catch (error) {
          run.end({ errors: [error] });
          throw error;
        }
      };
      // A hook carries its time-out as a property.
      hooks[index] = Object.assign(watched, hook);
    });
  }
  for (const inner of block.tasks ?? []) if (inner.tasks) watchHooks(inner, hooksOf, file);
}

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
