// Wraps the functions of tests and hooks, in each of the forms that Jest takes.
import { openTest, type TestFacts, type TestRun } from '@indirections/runtime/for-hosts';
import { failureOf, runAsTest } from '../common/run-as-test';
import type { TestFunction } from './private';

type Run = TestRun['run'];

const isGenerator = (fn: TestFunction): boolean =>
  Reflect.get(fn, Symbol.toStringTag) === 'GeneratorFunction';

/** Jest takes each step of a generator itself. */
function stepsThrough(run: Run, steps: Generator): Generator {
  const wrapped: Generator = Object.create(steps, {
    next: { value: (sent: unknown) => run(() => steps.next(sent)) },
    throw: { value: (error: unknown) => run(() => steps.throw(error)) },
  }) as Generator;
  return wrapped;
}

/** A proxy, since Jest goes by the function's kind and length. */
export const runningThrough = (run: Run, fn: TestFunction): TestFunction =>
  new Proxy(fn, {
    apply(_, receiver, args): unknown {
      const result = run((): unknown => Reflect.apply(fn, receiver, args));
      return isGenerator(fn) ? stepsThrough(run, result as Generator) : result;
    },
  });

/** Jest runs no hooks for a concurrent test, so its function opens and ends the context. */
export function inOwnContext(factsAtStart: () => TestFacts, fn: TestFunction): TestFunction {
  if (isGenerator(fn)) {
    return function* () {
      const test = openTest(factsAtStart());
      try {
        yield* runningThrough((part) => test.run(part), fn).call(this) as Generator;
      } catch (error) {
        test.end(failureOf(error));
        throw error;
      }
      test.end();
    };
  }
  return function () {
    const untilDone = (): Promise<void> =>
      new Promise((resolve, reject) =>
        fn.call(this, (error) => (error ? reject(error) : resolve())),
      );
    return runAsTest(factsAtStart(), fn.length > 0 ? untilDone : () => fn.call(this));
  };
}
