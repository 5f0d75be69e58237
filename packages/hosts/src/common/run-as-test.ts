import { isObject } from '@indirections/runtime/for-all';
import { openTest, type Failure, type TestFacts } from '@indirections/runtime/for-hosts';

/** For a runner that shows one error, and nothing else. */
export function failureOf(error: unknown): Failure {
  const explain = (text: string): void => {
    const { stack } = error as Partial<Error>;
    if (typeof stack === 'string') Reflect.set(error as Error, 'stack', `${stack}\n\n${text}`);
  };
  return { errors: [error], explain: isObject(error) ? explain : undefined };
}

/** Runs all of a test in its context. `keptFailure` is for a runner that keeps a failure to itself. */
export async function runAsTest(
  facts: TestFacts,
  whole: () => unknown,
  keptFailure?: () => Failure | undefined,
): Promise<void> {
  const test = openTest(facts);
  try {
    await test.run(whole);
  } catch (error) {
    test.end(keptFailure?.() ?? failureOf(error));
    throw error;
  }
  test.end(keptFailure?.());
}
