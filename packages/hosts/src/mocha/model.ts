// The parts of Mocha that are used.
export type Hook = (this: Context) => void;
export type HookName = 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll';

export interface Test {
  file?: string;
  state?: string;
  pending?: boolean;
  err?: unknown;
  fullTitle(): string;
}

export type Suite = Record<HookName, (title: string, hook: Hook) => void> &
  Record<`_${HookName}`, unknown[]> & {
    file?: string;
    suites: Suite[];
    tests: Test[];
    hasOnly(): boolean;
  };

export interface Context {
  /** The hook that is running. */
  test: { parent: Suite; error(error: unknown): void };
  currentTest: Test;
}
