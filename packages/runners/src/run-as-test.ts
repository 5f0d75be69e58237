import { internals } from '@indirections/runtime/internals';

/** Runs all of a test in its context. `hasFailed` is for a runner that keeps a failure to itself. */
export async function runAsTest(
  facts: Parameters<typeof internals.openTest>[0],
  whole: () => unknown,
  hasFailed: () => boolean = () => false,
): Promise<void> {
  const test = internals.openTest(facts);
  try {
    await test.run(whole);
  } catch (error) {
    test.end(true);
    throw error;
  }
  test.end(hasFailed());
}
