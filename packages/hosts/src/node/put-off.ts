// Node's module hooks slow each `require`, and their thread costs more than a small test file. A
// program of CommonJS and JavaScript has no use for either, so they wait until it shows more than that.
import { isMainThread } from 'node:worker_threads';
import { attempt } from '@indirections/runtime/for-all';
import { readFileSync, withoutSpies } from '@indirections/runtime/for-node';
import { hasModuleSyntax, isEsModule } from './formats';
import { commonJsLoader, REQUIRED_IMPORTS_MISS_HOOKS } from './private';
import { entryNamedBy, valuesOf } from './preloads';

/** For the start of a line, up to some place in it. Types in comments have `import(…)` too. */
const ENDS_IN_COMMENT = /^\s*\/\/|(?:^\s*\*\s|\/\*\*\s*@)(?:(?!\*\/).)*$/;

function callsImport(source: string): boolean {
  const isCode = ({ index }: RegExpExecArray): boolean =>
    !ENDS_IN_COMMENT.test(source.slice(source.lastIndexOf('\n', index) + 1, index));
  return [...source.matchAll(/\bimport\s*(?:\(|\/[*/])/g)].some(isCode);
}

/** Whether nothing is yet to come but a main file of CommonJS. What was required before us may import at any time. */
function startsAsCommonJs(): boolean {
  const main = process.argv[1] ?? '';
  const preloads = valuesOf(
    /^(?:-r|--require|--import|--(?:experimental-)?loader|--experimental-default-type)$/,
  );
  const isOnlyPreload = preloads.length === 1 && entryNamedBy(preloads[0]!) !== undefined;
  if (
    !isMainThread ||
    !commonJsLoader ||
    !isOnlyPreload ||
    !/\.c?js$/.test(main) ||
    isEsModule(main)
  )
    return false;
  // A main file that has begun may have required anything.
  return (
    process.mainModule === undefined &&
    attempt(() => hasModuleSyntax(readFileSync(main, 'utf8'))) === false
  );
}

let waiting: (() => void) | undefined;

export function hookWhenNeeded(hook: () => void): void {
  if (withoutSpies(startsAsCommonJs)) waiting = hook;
  else hook();
}

export function hookNow(): void {
  const hook = waiting;
  waiting = undefined;
  // A spy may be in place by now, and starting a thread resolves paths.
  if (hook) withoutSpies(hook);
}

export const isPutOff = (): boolean => waiting !== undefined;

/** For each file that `require` is about to run. */
export function noteRequired(source: string, format: unknown): void {
  if (!waiting) return;
  const hasHookedImports =
    !REQUIRED_IMPORTS_MISS_HOOKS && (format === 'module' || hasModuleSyntax(source));
  if (hasHookedImports || callsImport(source)) hookNow();
}
