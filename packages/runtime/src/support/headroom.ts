/** Enough for our deepest bookkeeping, and for the engine to compile it on the way. */
const FRAMES = 800;

const descend = (left: number): number => (left > 0 ? descend(left - 1) + 1 : 0);

/** Ahead of a change in many steps: where the stack would run out half-way, it does so here instead. */
export const needHeadroom = (): void => void descend(FRAMES);
