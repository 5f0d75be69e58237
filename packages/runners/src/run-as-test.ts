import { openTest, type TestFacts } from '@indirections/runtime/for-runners';

/** Runs all of a test in its context. `hasFailed` is for a runner that keeps a failure to itself. */
export async function runAsTest(
  facts: TestFacts,
  whole: () => unknown,
  hasFailed: () => boolean = () => false,
): Promise<void> {
  const test = openTest(facts);
  try {
    await test.run(whole);
  } catch (error) {
    test.end(true);
    throw error;
  }
  test.end(hasFailed());
}
