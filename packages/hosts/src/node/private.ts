// Node's CommonJS loader, which other loaders such as tsx and ts-node replace parts of, going round
// the public hooks. Node 20 has no public hook for `require` at all.
import Module from 'node:module';
import { having } from '../common/shape';

export interface CommonJsModule {
  filename?: string | null;
  load: (this: CommonJsModule, filename: string) => void;
  _compile: (this: CommonJsModule, source: string, filename: string, ...rest: unknown[]) => unknown;
}

export interface CommonJsLoader {
  prototype: CommonJsModule;
  _extensions: Record<string, (module: CommonJsModule, filename: string) => void>;
  _resolveFilename: (request: string, parent?: CommonJsModule, ...rest: unknown[]) => string;
}

/** Without it, a file that passes no public hook gets no guards, so replacing in it throws. */
export const commonJsLoader: CommonJsLoader | undefined =
  having<CommonJsModule>(Module.prototype, { load: 'function', _compile: 'function' }) &&
  having<CommonJsLoader>(Module, { _extensions: 'object', _resolveFilename: 'function' });

/**
 * Whether a loader may stand in for Node's own for JavaScript. Only Node's has this name from its
 * internals in its text. Where a version lacks it, every file is treated as if there were one.
 */
export const mayHaveJavaScriptLoader = (): boolean =>
  !String(commonJsLoader?._extensions['.js']).includes('StringPrototypeEndsWith');

/** Whether ts-node is there and would report errors in our text. */
export function checksTypes(): boolean {
  const tsNode = having<{ options: { transpileOnly?: boolean; swc?: boolean } }>(
    Reflect.get(process, Symbol.for('ts-node.register.instance')),
    { options: 'object' },
  );
  return tsNode !== undefined && !tsNode.options.transpileOnly && !tsNode.options.swc;
}

/** On Node 20, what a required ES module imports goes past the hooks. */
export const REQUIRED_IMPORTS_MISS_HOOKS: boolean = process.versions.node.startsWith('20.');

/** On Node 20, the file of Node's that reads what a required ES module imports. */
export const ESM_READER = 'node:internal/modules/esm/load';

interface ExitingProcess {
  reallyExit: () => never;
  /** False where the user's code emits `exit` by itself. */
  _exiting?: boolean;
}

/** Without it, V8 counts the guards of a process whose `exit` listener calls `process.exit`. */
export const exitingProcess: ExitingProcess | undefined = having<ExitingProcess>(process, {
  reallyExit: 'function',
});
