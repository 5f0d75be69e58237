// `everywhere` for a function that has no guard, and that a module's variable holds.
import { replace, spy, wrap } from 'indirections';
import * as bound from './src/bound';

const EVERYWHERE = { everywhere: true };
const { price: real } = bound;

afterAll(() => expect(bound.price).toBe(real));

describe.each([
  ['id', () => ['src/bound.ts:price']],
  ['value', () => [bound.price]],
  ['a value that was kept', () => [real]],
  ['owner and key', () => [bound, 'price']],
])('by %s', (_, target) => {
  test('catches each call once, and not those of the method beneath', () => {
    const watcher = wrap(...target(), (original, net) => -original(net), EVERYWHERE);
    expect([bound.price(10), bound.viaCode(20), bound.till.price(1, 10)]).toEqual([-21, -41, 21]);
    expect(watcher.mock.calls).toEqual([[10], [20]]);
    expect(bound.price.name).toBe(real.name);
  });

  test('holds until the last of two settings is restored', () => {
    const first = replace(...target(), () => 1, EVERYWHERE);
    const second = replace(...target(), () => 2, EVERYWHERE);
    first.restore();
    expect(bound.price(0)).toBe(2);
    second.restore();
    expect(bound.price).toBe(real);
  });

  test('leaves the variable alone without the option', () => {
    replace(...target(), () => 0);
    expect([bound.price, bound.viaCode(1)]).toEqual([real, 0]);
  });
});

test('a setting without the option is not lost behind the patch', () => {
  replace(real, () => 0);
  const watcher = spy(real, EVERYWHERE);
  expect(bound.viaCode(1)).toBe(0);
  expect(watcher).toHaveBeenCalledTimes(1);
});

test('an id reaches a module that loads later', () => {
  replace('src/bound.ts:price', () => 0, EVERYWHERE);
  jest.isolateModules(() => expect(require('./src/bound').price(1)).toBe(0));
});

test('a variable that cannot be set is refused, and nothing is left set', () => {
  expect(() => replace(bound.locked, () => 0, EVERYWHERE)).toThrow(
    "'src/bound.ts:locked' cannot be patched everywhere",
  );
  expect(bound.locked(1)).toBe(2);
});
