// What is used of Jest and ts-jest beyond their documented interfaces. Each finder gives undefined
// where the shape differs, and says what happens then.
import Module from 'node:module';
import type { CountedFunction } from '@indirections/core';
import type { AnyFunction } from '@indirections/runtime/for-all';
import type { TestFile } from '@indirections/runtime/for-hosts';
import type { TypeScript } from '@indirections/ts-plugin';
import { having } from '../common/shape';
import type { JestOptions, Transformer } from './types';

export type TestFunction = (this: unknown, done?: (error?: Error) => void) => unknown;

export interface Hook {
  type: 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll';
  fn: TestFunction;
  /** An error of this hook is listed as a pair with it. */
  asyncError?: unknown;
}

export interface Test {
  type: 'test';
  name: string;
  parent: Block;
  concurrent: boolean;
  status?: 'skip' | 'todo' | 'done' | null;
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

/** Without it, plain `beforeEach` and `afterEach` hooks give the contexts, and concurrent tests have none. */
export function findCircusState(): CircusState | undefined {
  const key = Object.getOwnPropertySymbols(globalThis).find(
    ({ description }) => description === 'JEST_STATE_SYMBOL',
  );
  const state = having<CircusState>(key && Reflect.get(globalThis, key), {
    rootDescribeBlock: 'object',
    unhandledErrors: 'array',
  });
  return having<Block>(state?.rootDescribeBlock, { children: 'array', hooks: 'array' }) && state;
}

/** Without it, the call matchers take an Indirection but not the function that it is for. */
export const findMatchers = (): Record<string, AnyFunction> | undefined =>
  having<{ matchers: Record<string, AnyFunction> }>(
    Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')),
    { matchers: 'object' },
  )?.matchers;

/** From `expect.getState()`. Without it, new calls are recorded, as new snapshots are by default. */
export const findSnapshotMode = (state: object): TestFile['updates'] | undefined =>
  having<{ _updateSnapshot: TestFile['updates'] }>(Reflect.get(state, 'snapshotState'), {
    _updateSnapshot: 'string',
  })?._updateSnapshot;

/** From the same: the snapshots that did not match. Without it, such a failure gets no explanation. */
export const findLateErrors = (state: object): unknown[] | undefined =>
  having<{ suppressedErrors: unknown[] }>(state, { suppressedErrors: 'array' })?.suppressedErrors;

interface Mocker {
  _invocationCallCounter: number;
  /** `clearAllMocks` puts a new one in its place. */
  _mockState: unknown;
}

/** Without it, a mock of Jest's is called to number each call. */
export const asMocker = (mocker: unknown): Mocker | undefined =>
  having<Mocker>(mocker, { _invocationCallCounter: 'number', _mockState: 'object' });

/** Jest hands tests Node's own `_load`, which loads into the main realm. Without it, V8's coverage counts guards under the Babel plugin alone. */
export const loadInMainRealm = (file: string): unknown =>
  having<{ _load(file: string): unknown }>(Module, { _load: 'function' })?._load(file);

/**
 * In a run without workers, Jest calls its reporters through an Emittery, while the test file is running.
 * Without this, a fence on the outside may stop a reporter that uses the network.
 */
export function findReportingMethods(): [owner: object, key: string][] {
  const main = loadInMainRealm('node:module') as { _cache?: Record<string, { exports: unknown }> };
  return Object.entries(main?._cache ?? {})
    .filter(([file]) => /[\\/]emittery[\\/]index\.js$/.test(file))
    .flatMap(([, { exports }]): [object, string][] => {
      const { prototype } = exports as { prototype?: unknown };
      const emitter = having<{ emit: AnyFunction }>(prototype, { emit: 'function' });
      return emitter ? [[emitter, 'emit']] : [];
    });
}

/** Where a version of Jest turns a module's text into its function. */
export interface Seam {
  owner: object;
  key: string;
  parameters: string[];
  /** Jest 29 asks for a script, which gives an object with the function under this key. */
  functionKey: string | undefined;
}

/** Without it, scripts are not reused. */
export function findSeam(runtime: object): Seam | undefined {
  const executor = having<{ compile: AnyFunction; injectedModuleParameters: string[] }>(
    Reflect.get(runtime, 'executor'),
    { compile: 'function', injectedModuleParameters: 'array' },
  );
  const functionKey = 'wrapCodeInModuleWrapper' in runtime ? 'Object.<anonymous>' : undefined;
  if (executor) {
    const parameters = executor.injectedModuleParameters;
    return { owner: executor, key: 'compile', parameters, functionKey };
  }
  const older = having<{
    createScriptFromCode: AnyFunction;
    constructInjectedModuleParameters(): string[];
  }>(runtime, { createScriptFromCode: 'function', constructInjectedModuleParameters: 'function' });
  const parameters = older?.constructInjectedModuleParameters();
  return parameters && { owner: runtime, key: 'createScriptFromCode', parameters, functionKey };
}

export interface CountedFile {
  codeTransformResult?: { code: string; wrapperLength?: number; sourceMapPath?: string | null };
  result: { functions: CountedFunction[] };
}

interface CountingRuntime {
  getAllV8CoverageInfoCopy: (this: CountingRuntime) => CountedFile[];
  /** Jest asks this of each set-up file and of the test file, before it loads them. */
  unstable_shouldLoadAsEsm: (this: CountingRuntime, path: string) => boolean;
}

/** The prototype of Jest's runtime. Without it, V8's coverage counts the guards' branches. */
export const asCountingRuntime = (prototype: unknown): CountingRuntime | undefined =>
  having<CountingRuntime>(prototype, {
    getAllV8CoverageInfoCopy: 'function',
    unstable_shouldLoadAsEsm: 'function',
  });

/** Each transformer of a runtime that counts with V8. Without them, V8 counts the guards of the Babel plugin alone. */
export function findCountedTransformers(runtime: object): { transformer: Transformer }[] {
  const { _coverageOptions, _scriptTransformer, transformCache } = runtime as {
    _coverageOptions?: JestOptions;
    _scriptTransformer?: unknown;
    transformCache?: { scriptTransformer?: unknown };
  };
  if (!_coverageOptions?.collectCoverage || _coverageOptions.coverageProvider !== 'v8') return [];
  const owner = having<{ _transformCache: Map<string, { transformer: Transformer }> }>(
    _scriptTransformer ?? transformCache?.scriptTransformer,
    { _transformCache: 'object' },
  );
  return [...(owner?._transformCache.values() ?? [])].filter(({ transformer }) =>
    having<Transformer>(transformer, {
      process: 'function',
      processAsync: 'function',
      getCacheKey: 'function',
    }),
  );
}

/** Protected members of ts-jest's class, which jest-preset-angular builds on too. */
export interface TsCompiler {
  configSet: { compilerModule: TypeScript };
  _initialCompilerOptions?: { sourceMap?: boolean };
  _makeTransformers(custom: unknown): { before?: unknown[] };
}

/** Without it, the transform is given guarded text, as any other is. */
export function findTsCompiler(transformer: object, jest: JestOptions): TsCompiler | undefined {
  const tsJest = having<{
    _configsFor(jest: JestOptions): unknown;
    _compiler?: { _compilerInstance?: unknown };
  }>(transformer, { _configsFor: 'function' });
  // This makes the compiler.
  tsJest?._configsFor(jest);
  return having<TsCompiler>(tsJest?._compiler?._compilerInstance ?? tsJest?._compiler, {
    configSet: 'object',
    _makeTransformers: 'function',
  });
}
