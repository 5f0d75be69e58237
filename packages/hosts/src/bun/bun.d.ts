// The parts of Bun that are used. Its own types would redeclare Node's globals.
type BunPreloads = { preload?: string | string[] };
declare const Bun: {
  main: string;
  deepEquals(a: unknown, b: unknown): boolean;
  TOML: { parse(text: string): BunPreloads & { test?: BunPreloads } };
};

declare module 'bun' {
  type Load = (file: { path: string }) => { contents: string; loader: string };

  export function plugin(plugin: {
    name: string;
    setup(build: { onLoad(which: { filter: RegExp }, load: Load): void }): void;
  }): void;
}

declare module 'bun:test' {
  type Around = (
    runTest: () => Promise<void>,
    context: { task?: import('../vitest/task').Task },
  ) => Promise<void>;

  export const aroundEach: ((hook: Around) => void) | undefined;
  export const beforeEach: (hook: () => void) => void;
  export const afterEach: typeof beforeEach;
  export const afterAll: typeof beforeEach;
  export const expect: (actual: unknown) => { toEqual(expected: unknown): void };
  export const mock: (body?: (...args: unknown[]) => unknown) => unknown;
}
