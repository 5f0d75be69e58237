import { replace, trace } from 'indirections';
import { checkout, factorial, label, total } from './src/cart';
import { read } from './src/packages';
import { times } from './src/platform';

test('draws the calls across awaits, with arguments and results', async () => {
  replace('src/db/orders.ts:saveOrder', async () => {});
  const tree = await trace(() => checkout(100));
  expect(tree.result).toBe(162);
  expect(String(tree).split('\n')).toEqual([
    'src/cart.ts:checkout(100) → 162',
    '├─ src/db/orders.ts:saveOrder({ net: 100 }) → undefined',
    '└─ src/cart.ts:total(100) → 162',
    '   ├─ src/cart.ts:taxRate() → 0.5',
    '   └─ src/cart.ts:shippingFor(1) → 10',
  ]);
});

test('keeps an error, and shows where it came from', async () => {
  const tree = await trace(() => checkout(1));
  expect(tree.error.message).toBe('real database');
  expect(String(tree)).toContain("src/db/orders.ts:real() threw Error('real database')");
});

test('marks built-ins and packages', () => {
  const { calls } = trace(() => [read('1'), times()]);
  const inner = calls.map((call) => call.calls.map(({ id, external }) => [id, external]));
  expect(inner).toEqual([[['jsonc-parser.parse', true]], Array(3).fill(['Date.now', true])]);
});

test('leaves out what other flows call', async () => {
  const running = trace(async () => (await null, factorial(1)));
  total(1);
  expect((await running).calls.map(({ id }) => id)).toEqual(['src/cart.ts:factorial']);
});

test('printing runs no getter and ends on a cycle', () => {
  const item = {
    name: 'pen',
    get boom() {
      throw new Error('getter ran');
    },
  };
  item.self = [item];
  expect(String(trace(() => label(item)))).toBe(
    "src/cart.ts:label({ name: 'pen', boom: [Getter], self: [{…}] }) → 'pen'",
  );
});

test('a huge run is cut off with a count', () => {
  const tree = trace(() => Array.from({ length: 5000 }, () => factorial(1)).length);
  expect([tree.result, tree.calls.length]).toEqual([5000, 1000]);
  expect(String(tree)).toMatch(/… and 4000 more calls$/);
});
