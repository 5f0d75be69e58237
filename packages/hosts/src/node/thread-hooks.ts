// The hooks as `module.register` takes them, on a thread of their own.
import type { LoadHook, ResolveHook } from 'node:module';
import { noteLastingThread } from './compile';
import { loadSteps, resolveSteps, type Steps } from './hooks';
import { parentThread } from './project-folder';

if (parentThread?.isMainThread) noteLastingThread();

async function run<Asked extends unknown[], Result>(
  steps: Steps<Asked, Result>,
  next: (...asked: Asked) => Result | Promise<Result>,
): Promise<Result> {
  let step = steps.next();
  while (!step.done) {
    const asked = step.value;
    step = await new Promise<Result>((resolve) => resolve(next(...asked))).then(
      (result) => steps.next(result),
      (error) => steps.throw(error),
    );
  }
  return step.value;
}

export const resolve: ResolveHook = (specifier, context, next) =>
  run(resolveSteps(specifier, context), next);

export const load: LoadHook = (url, context, next) =>
  run(loadSteps(url, context, { isOnThread: true }), next);
