// Some versions of Jest start the concurrent tests alongside the file's first one.
import { restoreAll } from 'indirections';

let late;

test('the first', () => {
  late = new Promise((resolve) => setTimeout(resolve, 10)).then(restoreAll).catch((error) => error);
  expect(late).toBeInstanceOf(Promise);
});

test('was not taken for a concurrent one', async () => {
  expect((await late).message).toContain("the test 'the first'");
});

test.concurrent.each([1, 2])('concurrent test %d', async (count) => {
  expect(await count).toBe(count);
});
