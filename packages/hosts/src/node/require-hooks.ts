// For what `require` loads without passing a public hook.
import { attempt } from '@indirections/runtime/for-all';
import { compileFunction, readFileSync } from '@indirections/runtime/for-node';
import { compileForNode, guardForNode, isSelected, stripForNode } from './compile';
import { COUNTS_WITH_V8, IS_COUNTING } from './counting';
import { noteGuarded } from './coverage-files';
import { isEsModule, NEEDS_COMPILING } from './formats';
import { feedingGuards, hasOtherLoader, stopFeeding } from './other-loaders';
import { checksTypes, mayHaveJavaScriptLoader, type CommonJsLoader } from './private';
import { hookNow, noteRequired } from './put-off';
import { hookResolving } from './require-resolving';
import { importsPastHooks, withGuardedImports } from './required-imports';
import { withoutForeignMap } from './source-maps';

/** The text for `_compile`, and the format that newer versions of Node give with it. */
type Text = [source: string, format: unknown];

/** Node hands TypeScript and JSX to `_compile` as it has read them. Another text that the engine accepts has been compiled by someone. */
const isUncompiled = (source: string, filename: string): boolean =>
  NEEDS_COMPILING.test(filename) &&
  !hasOtherLoader(filename) &&
  (source === attempt(() => readFileSync(filename, 'utf8')) ||
    !attempt(() => compileFunction(source)));

function compiledText([source, format]: Text, filename: string): Text {
  const stripped = String(format).endsWith('typescript') && stripForNode(source, filename);
  if (stripped) return [stripped.source, format];
  const isModule = isEsModule(filename);
  if (isModule && !(process.features as { require_module?: boolean }).require_module) {
    const message = `${filename} is an ES module, which this Node cannot require. Use import.`;
    throw Object.assign(new Error(message), { code: 'ERR_REQUIRE_ESM' });
  }
  return [compileForNode(source, filename, isModule), isModule ? 'module' : 'commonjs'];
}

function hookLoading({ prototype }: CommonJsLoader, hasSyncHooks: boolean): void {
  const { load, _compile: compile } = prototype;
  prototype.load = function (filename) {
    if (NEEDS_COMPILING.test(filename)) hookNow();
    // Another loader may compile JavaScript too, as tsx and @babel/register do.
    const isOthers = NEEDS_COMPILING.test(filename)
      ? hasOtherLoader(filename)
      : isSelected(filename) && mayHaveJavaScriptLoader();
    if (isOthers && !checksTypes() && !IS_COUNTING)
      feedingGuards(filename, () => load.call(this, filename));
    else load.call(this, filename);
  };
  prototype._compile = function (given, filename, givenFormat, ...rest) {
    stopFeeding(filename);
    const [source, format] =
      !hasSyncHooks && isUncompiled(given, filename)
        ? compiledText([given, givenFormat], filename)
        : [given, givenFormat];
    noteRequired(source, format);
    const guarded = guardForNode(withoutForeignMap(source, filename), filename);
    if (COUNTS_WITH_V8 && isSelected(filename)) noteGuarded(filename, guarded);
    const run = (): unknown => compile.call(this, guarded, filename, format, ...rest);
    return importsPastHooks(source, format) ? withGuardedImports(run) : run();
  };
}

export function hookRequire(loader: CommonJsLoader, hasSyncHooks: boolean): void {
  hookLoading(loader, hasSyncHooks);
  hookResolving(loader);
}
