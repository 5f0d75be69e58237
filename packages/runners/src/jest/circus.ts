// Jest has no public way to run code around a test, or before and after all of a user's hooks.
// So this reaches into the state of jest-circus.
export type TestFunction = (this: unknown, done?: (error?: Error) => void) => unknown;

export interface Hook {
  type: 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll';
  fn: TestFunction;
}

export interface Test {
  type: 'test';
  name: string;
  parent: Block;
  concurrent: boolean;
  errors: unknown[];
  fn: TestFunction;
}

export interface Block {
  type: 'describeBlock';
  name: string;
  parent?: Block;
  children: (Test | Block)[];
  hooks: Hook[];
}

export interface CircusState {
  rootDescribeBlock: Block;
  currentlyRunningTest?: Test;
  unhandledErrors: unknown[];
}

export function findCircusState(): CircusState | undefined {
  const key = Object.getOwnPropertySymbols(globalThis).find(
    ({ description }) => description === 'JEST_STATE_SYMBOL',
  );
  return key && (Reflect.get(globalThis, key) as CircusState);
}

/** In Jest 30.0 and 30.1, concurrent tests run meanwhile and overwrite `currentlyRunningTest`. */
export function followSerialTests(state: CircusState | undefined): () => Test | undefined {
  let [latest, serial]: (Test | undefined)[] = [];
  function set(test: Test | undefined): void {
    latest = test;
    if (test && !test.concurrent) serial = test;
  }
  if (state) Object.defineProperty(state, 'currentlyRunningTest', { get: () => latest, set });
  return () => serial;
}

export const blocksAround = ({ parent }: Test | Block): Block[] =>
  parent ? [...blocksAround(parent), parent] : [];

export const fullNameOf = (test: Test): string =>
  [...blocksAround(test).slice(1), test].map(({ name }) => name).join(' ');

export const blocksIn = ({ children }: Block): Block[] =>
  children.flatMap((child) => (child.type === 'test' ? [] : [child, ...blocksIn(child)]));

export const testsIn = ({ children }: Block): Test[] =>
  children.flatMap((child) => (child.type === 'test' ? child : testsIn(child)));

/** Of the four hooks that were just added, two go first and two stay last, whatever is added later. */
export function keepOutermost(hooks: Hook[]): void {
  hooks.unshift(...hooks.splice(-4, 2));
  hooks.push = (...added) => {
    hooks.splice(-2, 0, ...added);
    return hooks.length;
  };
}
