// For what `require` loads without passing a public hook.
import fs from 'node:fs';
import { attempt } from '@indirections/runtime/for-all';
import { compileForNode, guardForNode, isSelected, noteRequire, stripForNode } from './compile';
import { declaredFormat, isEsModule, NEEDS_COMPILING } from './formats';
import { feedingGuards, hasOtherLoader, OWN_LOADER } from './other-loaders';
import { checksTypes, type CommonJsLoader, type CommonJsModule } from './private';
import { importsPastHooks, withGuardedImports } from './required-imports';
import { typeScriptCandidates } from './resolve';
import { withoutForeignMap } from './source-maps';
import { hookNow, noteRequired } from './put-off';

const EXTENSIONS = ['.ts', '.tsx', '.cts', '.mts', '.jsx'];

function loadTypeScript(module: CommonJsModule, filename: string): unknown {
  const source = fs.readFileSync(filename, 'utf8');
  // Another loader has called the one that it found here, and compiles what that reads.
  if (hasOtherLoader(filename)) return module._compile(source, filename);
  const stripped = stripForNode(source, filename);
  const format = declaredFormat(filename);
  if (stripped)
    return module._compile(stripped.source, filename, `${format ? `${format}-` : ''}typescript`);
  const isModule = isEsModule(filename);
  if (isModule && !(process.features as { require_module?: boolean }).require_module) {
    const message = `${filename} is an ES module, which this Node cannot require. Use import.`;
    throw Object.assign(new Error(message), { code: 'ERR_REQUIRE_ESM' });
  }
  const compiled = compileForNode(source, filename, isModule);
  return module._compile(compiled, filename, isModule ? 'module' : 'commonjs');
}

function hookLoading({ prototype }: CommonJsLoader): void {
  const { load, _compile: compile } = prototype;
  prototype.load = function (filename) {
    if (NEEDS_COMPILING.test(filename)) hookNow();
    // Another loader may compile JavaScript too, as tsx and @babel/register do.
    const isOthers = NEEDS_COMPILING.test(filename)
      ? hasOtherLoader(filename)
      : isSelected(filename);
    if (isOthers && !checksTypes()) feedingGuards(filename, () => load.call(this, filename));
    else load.call(this, filename);
  };
  prototype._compile = function (source, filename, ...rest) {
    noteRequired(source, rest[0]);
    const run = (): unknown =>
      compile.call(
        this,
        guardForNode(withoutForeignMap(source, filename), filename),
        filename,
        ...rest,
      );
    return importsPastHooks(source, rest[0]) ? withGuardedImports(run) : run();
  };
}

function hookResolving(loader: CommonJsLoader): void {
  const { _resolveFilename: resolveFilename } = loader;
  loader._resolveFilename = function (request, parent, ...rest) {
    const from = parent?.filename ?? '';
    const resolve = (name: string): string =>
      noteRequire(from, resolveFilename.call(this, name, parent, ...rest));
    try {
      return resolve(request);
    } catch (error) {
      const isOurs = NEEDS_COMPILING.test(from) && !hasOtherLoader(from);
      for (const candidate of isOurs ? typeScriptCandidates(request) : []) {
        const found = attempt(() => resolve(candidate));
        if (found !== undefined) return found;
      }
      throw error;
    }
  };
}

export function hookRequire(loader: CommonJsLoader, hasSyncHooks: boolean): void {
  hookLoading(loader);
  hookResolving(loader);
  // Node's own passes the public hooks. The entries also let `require` find a file without its extension.
  const viaHooks = (module: CommonJsModule, filename: string): void =>
    loader._extensions['.js']!(module, filename);
  const own = Object.assign(hasSyncHooks ? viaHooks : loadTypeScript, { [OWN_LOADER]: true });
  for (const extension of EXTENSIONS) loader._extensions[extension] ??= own;
}
