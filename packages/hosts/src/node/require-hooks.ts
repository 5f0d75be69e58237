// For what is loaded with `require`, which has no public hooks on Node 20.
import fs from 'node:fs';
import Module from 'node:module';
import { extname } from 'node:path';
import { attempt } from '@indirections/runtime/reflect';
import {
  compileForNode,
  guardForLoader,
  guardForNode,
  isEsModule,
  isSelected,
  NEEDS_COMPILING,
} from './compile';
import { importsPastHooks, withGuardedImports } from './required-imports';
import { typeScriptCandidates } from './resolve';

interface CommonJsModule {
  filename?: string | null;
  load: (this: CommonJsModule, filename: string) => void;
  _compile: (this: CommonJsModule, source: string, filename: string, ...rest: unknown[]) => unknown;
}

const loader = Module as unknown as {
  prototype: CommonJsModule;
  _extensions: Record<string, (module: CommonJsModule, filename: string) => void>;
  _resolveFilename: (request: string, parent?: CommonJsModule, ...rest: unknown[]) => string;
};

const EXTENSIONS = ['.ts', '.tsx', '.cts', '.mts', '.jsx'];

const hasOtherLoader = (filename: string): boolean =>
  NEEDS_COMPILING.test(filename) && loader._extensions[extname(filename)] !== compileOurselves;

function compileOurselves(module: CommonJsModule, filename: string): void {
  const source = fs.readFileSync(filename, 'utf8');
  // Another loader has called the one that it found here, and compiles what that reads.
  if (hasOtherLoader(filename)) return void module._compile(source, filename);
  const isModule = isEsModule(filename);
  if (isModule && !(process.features as { require_module?: boolean }).require_module) {
    const message = `${filename} is an ES module, which this Node cannot require. Use import.`;
    throw Object.assign(new Error(message), { code: 'ERR_REQUIRE_ESM' });
  }
  module._compile(
    compileForNode(source, filename, isModule),
    filename,
    isModule ? 'module' : 'commonjs',
  );
}

/** ts-node would report errors in our text, so it gets the user's, and its output gets the guards. */
function checksTypes(): boolean {
  const tsNode = Reflect.get(process, Symbol.for('ts-node.register.instance')) as
    { options: { transpileOnly?: boolean; swc?: boolean } } | undefined;
  return tsNode !== undefined && !tsNode.options.transpileOnly && !tsNode.options.swc;
}

/** Every loader reads its file itself. While `load` runs, its first read of that file gets guards. */
function feedingGuards(filename: string, load: () => void): void {
  const { readFileSync } = fs;
  const putBack = (): void => {
    if (fs.readFileSync === read) fs.readFileSync = readFileSync;
  };
  const read = ((...args: Parameters<typeof readFileSync>) => {
    const content = readFileSync(...args);
    if (args[0] !== filename) return content;
    putBack();
    const guarded = guardForLoader(content.toString(), filename);
    return typeof content === 'string' ? guarded : Buffer.from(guarded);
  }) as typeof readFileSync;
  fs.readFileSync = read;
  try {
    load();
  } finally {
    putBack();
  }
}

function hookLoading(): void {
  const { load, _compile: compile } = loader.prototype;
  loader.prototype.load = function (filename) {
    // Another loader may compile JavaScript too, as tsx and @babel/register do.
    const isOthers = NEEDS_COMPILING.test(filename)
      ? hasOtherLoader(filename)
      : isSelected(filename);
    if (isOthers && !checksTypes()) feedingGuards(filename, () => load.call(this, filename));
    else load.call(this, filename);
  };
  loader.prototype._compile = function (source, filename, ...rest) {
    const run = (): unknown =>
      compile.call(this, guardForNode(source, filename), filename, ...rest);
    return importsPastHooks(source, rest[0]) ? withGuardedImports(run) : run();
  };
  for (const extension of EXTENSIONS) loader._extensions[extension] ??= compileOurselves;
}

function hookResolving(): void {
  const { _resolveFilename: resolveFilename } = loader;
  loader._resolveFilename = function (request, parent, ...rest) {
    try {
      return resolveFilename.call(this, request, parent, ...rest);
    } catch (error) {
      const from = parent?.filename ?? '';
      const isOurs = NEEDS_COMPILING.test(from) && !hasOtherLoader(from);
      for (const candidate of isOurs ? typeScriptCandidates(request) : []) {
        const found = attempt(() => resolveFilename.call(this, candidate, parent, ...rest));
        if (found !== undefined) return found;
      }
      throw error;
    }
  };
}

export function hookRequire(): void {
  hookLoading();
  hookResolving();
}
