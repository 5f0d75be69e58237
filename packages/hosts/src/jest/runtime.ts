// Jest's `runtime` option. It is Jest's own, but compiles each module once for all test files of a worker.
import type { Context } from 'node:vm';
import { resolveSettings, type Options } from '@indirections/core';
import { callSites, type AnyFunction } from '@indirections/runtime/for-all';
import { createRequire, join } from '@indirections/runtime/for-node';
import { isOurs } from './layers';
import { unwrapDefault } from './modules';
import { findSeam, type Seam } from './private';
import { noteMocker } from './project-facts';
import { Scripts } from './kept-scripts';
import { keepSources } from './kept-sources';

interface Config {
  rootDir: string;
  transform: [pattern: string, path: string, options?: Options][];
}

interface Environment {
  getVmContext(): Context | null;
  moduleMocker: object;
}

type Arguments = [
  config: Config,
  environment: Environment,
  resolver: unknown,
  transformer: unknown,
  cacheFS: unknown,
  coverage: { collectCoverage?: boolean; coverageProvider?: string },
  testPath: string,
];

/** How the running test file compiles without us. */
let compileAnew: ((source: string, filename: string) => AnyFunction) | undefined;

// For an `import()` that a kept script's text did not show. A module of the current runtime carries it out.
const scripts = new Scripts((filename, specifier, attributes) => {
  if (!compileAnew)
    throw new ReferenceError('A file was imported after the Jest environment was torn down.');
  const load = compileAnew(
    'return (name, options) => import(name, options);',
    filename,
  )() as AnyFunction;
  return load(specifier, { with: attributes }) as Promise<never>;
});

function reuseScripts(
  { owner, key, parameters, functionKey }: Seam,
  environment: Environment,
  testPath: string,
): void {
  const own = (Reflect.get(owner, key) as (source: string, filename: string) => unknown).bind(
    owner,
  );
  const list = parameters.join(', ');
  scripts.startTestFile();
  compileAnew = (source, filename) => {
    const made: unknown = own(source, filename);
    type Script = { runInContext(context: unknown): Record<string, AnyFunction> };
    return functionKey
      ? (made as Script).runInContext(environment.getVmContext())[functionKey]!
      : (made as AnyFunction);
  };
  Reflect.set(owner, key, (source: string, filename: string): unknown => {
    const context = environment.getVmContext();
    const fn =
      context && filename !== testPath && scripts.functionOf(source, filename, list, context);
    if (!fn) return own(source, filename);
    return functionKey ? { runInContext: () => ({ [functionKey]: fn }) } : fn;
  });
}

function isWanted({ rootDir, transform }: Config): boolean {
  const { root, reuseScripts: inline } =
    transform.find(([, path]) => isOurs(path, 'jest'))?.[2] ?? {};
  return (
    resolveSettings({ root, reuseScripts: inline, enabled: false }, { root: rootDir })
      .reuseScripts !== false
  );
}

/** The copy that belongs to the runner which is loading this file. */
function loadJestRuntime(): new (...args: Arguments) => { teardown(): void } {
  const runner = callSites()
    .map((frame) => frame.getFileName() ?? '')
    .find((file) => /[\\/]jest-runner[\\/]/.test(file));
  return unwrapDefault(
    createRequire(runner ?? join(process.cwd(), 'package.json'))('jest-runtime'),
  );
}

const Runtime: object = class extends loadJestRuntime() {
  constructor(...args: Arguments) {
    super(...args);
    const [config, environment, , , cacheFS, coverage, testPath] = args;
    noteMocker(environment.moduleMocker);
    // V8 keeps its counts with the compiled code.
    const countsInV8 =
      (coverage.collectCoverage && coverage.coverageProvider === 'v8') ||
      Boolean(process.env.NODE_V8_COVERAGE);
    const seam = !countsInV8 && isWanted(config) && findSeam(this);
    if (seam) reuseScripts(seam, environment, testPath);
    if (seam && cacheFS instanceof Map) keepSources(cacheFS as Map<string, string>);
  }

  override teardown(): void {
    super.teardown();
    compileAnew = undefined;
    noteMocker(undefined);
  }
};

export default Runtime;
