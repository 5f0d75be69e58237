// ts-jest, and transforms built on it such as jest-preset-angular, check types as they compile.
// They must not see our text, so guards go in as a TypeScript transformer, after the others.
import type { Plan, Settings } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { planSource } from '@indirections/swc-plugin/internal';
import { dialectOf, guardTransformer } from '@indirections/ts-plugin';
import { findTsCompiler, type TsCompiler } from './private';
import type { JestOptions } from './types';

/** The file that is being compiled. Its transformer leaves the plan here. */
let current: { settings: Settings; plan?: Plan } | undefined;

const extended = new WeakSet<TsCompiler>();

function extend(compiler: TsCompiler): void {
  extended.add(compiler);
  const api = compiler.configSet.compilerModule;
  // Without a map, coverage would count the guards.
  if (compiler._initialCompilerOptions) compiler._initialCompilerOptions.sourceMap = true;
  const guards = guardTransformer(api, (file, options) => {
    const { text, fileName } = file;
    if (!current) return undefined;
    const [{ settings }, dialect] = [current, dialectOf(api, options, file)];
    // What SWC cannot read gets its guards after TypeScript has compiled it.
    return (current.plan = attempt(() => planSource(text, fileName, settings, { dialect }))?.plan);
  });
  const make = compiler._makeTransformers.bind(compiler);
  compiler._makeTransformers = (custom) => {
    const made = make(custom);
    return { ...made, before: [...(made.before ?? []), guards] };
  };
}

/** False where `transformer` is not of ts-jest's kind. */
export function prepareTsJest(transformer: object, jest: JestOptions): boolean {
  const compiler = findTsCompiler(transformer, jest);
  if (!compiler) return false;
  if (!extended.has(compiler)) extend(compiler);
  return true;
}

/** ts-jest compiles before it first awaits, so this also serves its `processAsync`. */
export function compileWithGuards<Output>(
  settings: Settings,
  compile: () => Output,
): [Output, Plan | undefined] {
  const job: NonNullable<typeof current> = (current = { settings });
  try {
    return [compile(), job.plan];
  } finally {
    current = undefined;
  }
}
