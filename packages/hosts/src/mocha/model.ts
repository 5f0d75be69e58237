// The parts of Mocha that are used. Its own types are a package apart.
export interface Suite {
  root: boolean;
  parent?: Suite;
  file?: string;
  suites: Suite[];
  tests: Runnable[];
  fullTitle(): string;
}

/** A test or a hook. */
export interface Runnable {
  title: string;
  parent: Suite;
  file?: string;
  state?: string;
  fullTitle(): string;
}

export interface Events {
  suite: [Suite];
  'suite end': [Suite];
  hook: [Runnable];
  'hook end': [Runnable];
  test: [Runnable];
  retry: [Runnable, unknown];
  fail: [Runnable, unknown];
}

export interface Runner {
  suite: Suite;
  checkLeaks?: boolean;
  /** Private. Without it, a failure at a test's end is reported as a hook's under `--check-leaks`. */
  checkGlobals?(test: Runnable): void;
  run: (this: Runner, ...args: unknown[]) => unknown;
  emit(name: string, ...args: unknown[]): boolean;
  fail(runnable: Runnable, error: unknown): void;
  prependListener<Name extends keyof Events>(
    name: Name,
    listener: (...args: Events[Name]) => void,
  ): void;
}

export interface Mocha {
  prototype: {
    parallelMode: (this: unknown, enable?: boolean) => unknown;
    ui: (this: unknown, ...args: unknown[]) => unknown;
  };
  Runner: { prototype: Runner };
  Runnable: { prototype: { run: (this: Runnable, done: unknown) => unknown } };
  Hook: new (title: string) => Runnable;
}
