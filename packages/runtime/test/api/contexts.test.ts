import { isolate, replace } from 'indirections';
import { shippingFor } from './src/cart';

const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

test('an inner context gives way to the outer, also after a throw', () => {
  replace(shippingFor, () => 1);
  expect(() =>
    isolate(() => {
      replace(shippingFor, () => 2);
      throw new Error(`saw ${shippingFor(0)}`);
    }),
  ).toThrow('saw 2');
  expect(shippingFor(0)).toBe(1);
});

test('interleaved flows keep their own bodies and calls', async () => {
  const run = (n: number) =>
    isolate(async () => {
      const shipping = replace(shippingFor, () => n);
      await pause(20 - n);
      return [shippingFor(0), shipping.calls.length];
    });
  expect(await Promise.all([run(1), run(9)])).toEqual([
    [1, 1],
    [9, 1],
  ]);
});

test.concurrent.each([1, 2, 3])('concurrent test %i', async (n) => {
  replace(shippingFor, () => n);
  await pause(20 - n * 5);
  expect(shippingFor(0)).toBe(n);
});
