// What is used of Vitest and Vite beyond their documented interfaces. Each finder gives undefined
// where the shape differs, and says what happens then.
import type { CountedFunction } from '@indirections/core';
import type { TestFile } from '@indirections/runtime/for-hosts';
import { having } from '../common/shape';
import type { Task } from './task';

export interface TestContext {
  task: Task;
  onTestFinished(handler: () => void): void;
}

export type Hook = (context: TestContext, ...rest: unknown[]) => unknown;

export type HooksOf = (suite: Task) => Record<`${'before' | 'after'}${'All' | 'Each'}`, Hook[]>;

export interface Collector {
  on(name: 'aroundAll', hook: (runFile: () => Promise<void>, file: Task) => Promise<void>): void;
  on(
    name: 'aroundEach',
    hook: (runTest: () => Promise<void>, context: TestContext) => Promise<void>,
  ): void;
}

/**
 * From 4.1 on. The public `aroundEach` would run the automatic fixtures ahead of its hook.
 * Without this and the next, a setting throws.
 */
export function findCollector(
  vitest: object,
): { collector: Collector; hooksOf: HooksOf } | undefined {
  const runner = having<{ getCurrentSuite(): unknown; getSuiteHooks: HooksOf }>(
    Reflect.get(vitest, 'TestRunner'),
    { getCurrentSuite: 'function', getSuiteHooks: 'function' },
  );
  const collector = having<Collector>(runner?.getCurrentSuite(), { on: 'function' });
  return collector && { collector, hooksOf: runner!.getSuiteHooks };
}

export interface Tasks {
  getHooks: HooksOf;
  getFn(test: Task): (() => unknown) | undefined;
  setFn(test: Task, fn: () => unknown): void;
}

/** Before 4.1: the module `vitest/suite`. */
export const asTasks = (exported: unknown): Tasks | undefined =>
  having<Tasks>(exported, { getHooks: 'function', getFn: 'function', setFn: 'function' });

/** Without it, new calls are recorded, as new snapshots are by default. */
export function findSnapshotMode(): TestFile['updates'] | undefined {
  type Worker = { config?: { snapshotOptions?: unknown } } | undefined;
  const worker = Reflect.get(globalThis, '__vitest_worker__') as Worker;
  return having<{ updateSnapshot: TestFile['updates'] }>(worker?.config?.snapshotOptions, {
    updateSnapshot: 'string',
  })?.updateSnapshot;
}

/**
 * Vitest adds plugins of its own to each server that it starts. The variable `VITEST` would not tell, since
 * a server that a test starts inherits it. Without them, `indirections/vitest` adds no guards, and `doctor` says so.
 */
export const isServingVitest = (plugins: { name: string }[]): boolean =>
  plugins.some(({ name }) => /^vitest(?::|$)/.test(name));

/** `ng test` bundles the project, and hands Vitest the chunks through this plugin. Without it, no chunk gets guards. */
export const isServingAngular = (plugins: { name: string }[]): boolean =>
  plugins.some(({ name }) => name === 'angular:test-in-memory-provider');

export type OwnPlugins<Plugin> = Record<'first' | 'beforeCoverage' | 'last', Plugin>;

/** In Vite's resolved list, `first` takes the place of `own`, and `last` follows the user's plugins. With its `order: 'post'`, its hook also runs after Vite has resolved the imports. */
export function putInPlace<Plugin extends { name: string; configResolved?: unknown }>(
  plugins: Plugin[],
  own: Plugin,
  { first, beforeCoverage, last }: OwnPlugins<Plugin>,
): void {
  // The user may have spread our plugin into another object.
  const at = plugins.findIndex(({ configResolved }) => configResolved === own.configResolved);
  if (at < 0) return;
  const addLast = (list: Plugin[]): void => {
    const analysis = list.findIndex(({ name }) => /import-analysis/.test(name));
    if (!list.includes(last)) list.splice(analysis < 0 ? list.length : analysis, 0, last);
  };
  plugins[at] = {
    ...plugins[at],
    ...first,
    buildStart: undefined,
    // With `builder.sharedPlugins`, Vite puts this object into the config of each environment.
    configResolved: (config: { plugins: Plugin[] }) => addLast(config.plugins),
  };
  addLast(plugins);
  // Without it, functions are found by their names alone under Istanbul, and some ids are refused.
  const coverage = plugins.findIndex(({ name }) => name === 'vitest:coverage-transform');
  if (coverage >= 0) plugins.splice(coverage, 0, beforeCoverage);
}

/** Its place in the list of projects stands for its path then. Without it, the roots in that list are compared. */
export function isWrittenInPlace(project: object): boolean | undefined {
  const path: unknown = Reflect.get(project, 'path');
  return path === undefined ? undefined : typeof path === 'number';
}

export interface CountedScript {
  url: string;
  functions: CountedFunction[];
  /** The length of what Vitest has put in front of the module. */
  startOffset?: number;
}

type Transform = (path: string) => Promise<unknown>;

interface V8Provider {
  convertCoverage(
    coverage: { result: CountedScript[] },
    project: object,
    ...rest: unknown[]
  ): Promise<unknown>;
  getSources(url: string, transform: Transform, ...rest: unknown[]): Promise<{ map?: object }>;
}

/** Without it, V8's figures for a required file differ from those without us. */
export const asV8Provider = (provider: unknown): V8Provider | undefined =>
  having<V8Provider>(provider, { convertCoverage: 'function', getSources: 'function' });
