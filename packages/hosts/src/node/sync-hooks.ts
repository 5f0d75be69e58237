// The hooks as `module.registerHooks` takes them. They see `require` too, and need no thread.
import Module, { type LoadFnOutput, type LoadHookContext } from 'node:module';
import type { ResolveFnOutput, ResolveHookContext } from 'node:module';
import { NEEDS_COMPILING } from './formats';
import { loadSteps, resolveSteps, withoutQuery, type Steps } from './hooks';

type Hook<Context, Result> = (
  name: string,
  context: Context,
  next: (name: string, context: Context) => Result,
) => Result;

const { registerHooks } = Module as {
  registerHooks?: (hooks: {
    load?: Hook<LoadHookContext, LoadFnOutput>;
    resolve?: Hook<ResolveHookContext, ResolveFnOutput>;
  }) => unknown;
};

/** Before these releases, any such hook leaves an imported CommonJS file without `require.cache`, or fails on it. */
const FIRST_SOUND: Record<number, number[]> = { 22: [22, 3], 24: [11, 1], 25: [1, 0] };

function isSound(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split('.').map(Number);
  const [firstMinor = Infinity, firstPatch = 0] = FIRST_SOUND[major] ?? [];
  return major > 25 || (minor - firstMinor || patch - firstPatch) >= 0;
}

export const hasSyncHooks: boolean = registerHooks !== undefined && isSound();

function run<Asked extends unknown[], Result>(
  steps: Steps<Asked, Result>,
  next: (...asked: Asked) => Result,
): Result {
  let step = steps.next();
  while (!step.done) {
    let result: Result;
    try {
      result = next(...step.value);
    } catch (error) {
      step = steps.throw(error);
      continue;
    }
    step = steps.next(result);
  }
  return step.value;
}

let resolves = false;

export function registerSyncHooks(): void {
  registerHooks!({
    load(url, context, next) {
      // It slows each `require`, and has nothing to do until TypeScript imports something.
      if (!resolves && NEEDS_COMPILING.test(withoutQuery(url))) {
        resolves = true;
        registerHooks!({ resolve: (name, given, go) => run(resolveSteps(name, given), go) });
      }
      return run(loadSteps(url, context, { isOnThread: false }), next);
    },
  });
}
