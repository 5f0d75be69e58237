// The parts of Bun that are used. Its own types would redeclare Node's globals.
type BunPreloads = { preload?: string | string[] };
declare const Bun: {
  main: string;
  version: string;
  resolveSync(name: string, folder: string): string;
  semver: { satisfies(version: string, range: string): boolean };
  deepEquals(a: unknown, b: unknown): boolean;
  TOML: { parse(text: string): BunPreloads & { test?: BunPreloads & { coverage?: boolean } } };
};

declare module 'bun' {
  export type Loaded = { contents: string; loader: string };

  interface Build {
    onLoad(which: { filter: RegExp }, load: (file: { path: string }) => Loaded | undefined): void;
    onResolve(
      which: { filter: RegExp },
      resolve: (asked: { path: string; importer: string }) => undefined,
    ): void;
  }

  export function plugin(plugin: { name: string; setup(build: Build): void }): void;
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
