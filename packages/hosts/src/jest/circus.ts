// Jest has no public way to run code around a test, or before and after all of a user's hooks.
// So this reaches into the state of jest-circus.
import type { Block, CircusState, Hook, Test, TestFunction } from './private';

/** In Jest 30.0 and 30.1, concurrent tests run meanwhile and overwrite `currentlyRunningTest`. */
export class SerialTests {
  /** The last one that has started. */
  latest: Test | undefined;
  /** Called once, when a test next ends or starts. */
  onChange: (() => void) | undefined;

  constructor(state: CircusState | undefined) {
    let current: Test | undefined;
    const set = (test: Test | undefined): void => {
      const { onChange } = this;
      this.onChange = undefined;
      onChange?.();
      current = test;
      if (test && !test.concurrent) this.latest = test;
    };
    if (state) Object.defineProperty(state, 'currentlyRunningTest', { get: () => current, set });
  }
}

export const blocksAround = ({ parent }: Test | Block): Block[] =>
  parent ? [...blocksAround(parent), parent] : [];

export const fullNameOf = (test: Test | Block): string =>
  [...blocksAround(test), test]
    .slice(1)
    .map(({ name }) => name)
    .join(' ');

export const blocksIn = ({ children }: Block): Block[] =>
  children.flatMap((child) => (child.type === 'test' ? [] : [child, ...blocksIn(child)]));

export const testsIn = ({ children }: Block): Test[] =>
  children.flatMap((child) => (child.type === 'test' ? child : testsIn(child)));

/** Those of a `beforeAll` go to each test beneath it, and those of an `afterAll` to the file. */
export function hasFailedHook(
  { unhandledErrors }: CircusState,
  block: Block,
  type: Hook['type'],
): boolean {
  const own = block.hooks.filter((hook) => hook.type === type).map(({ asyncError }) => asyncError);
  const errors =
    type === 'afterAll' ? unhandledErrors : testsIn(block).flatMap((test) => test.errors);
  return errors.some((error) =>
    !Array.isArray(error) ? type === 'afterAll' : own.includes(error[1]),
  );
}

/** Of the four hooks that were just added, two go first and two stay last, whatever is added later. */
export function keepOutermost(hooks: Hook[]): void {
  hooks.unshift(...hooks.splice(-4, 2));
  hooks.push = (...added) => {
    hooks.splice(-2, 0, ...added);
    return hooks.length;
  };
}

/** Takes out the hooks that run `first` and `last`. The returned function puts them back, outermost. */
export function setAside(hooks: Hook[], first: TestFunction, last: TestFunction): () => void {
  const take = (fn: TestFunction): Hook[] =>
    hooks.splice(
      hooks.findIndex((hook) => hook.fn === fn),
      1,
    );
  const [before, after] = [take(first), take(last)];
  return () => void hooks.splice(0, hooks.length, ...before, ...hooks, ...after);
}
