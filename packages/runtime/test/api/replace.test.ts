import { executeOriginal, replace, spy, wrap } from 'indirections';
import * as cart from './src/cart';
import { Columns } from './src/table';

test('a call within the same file', () => {
  const shipping = replace(cart.shippingFor, () => 0);
  expect(cart.total(100)).toBe(152);
  expect(shipping).toHaveBeenCalledWith(1);
});

test('the test before left nothing behind', () => expect(cart.total(100)).toBe(162));

test('a function that is not exported', () => {
  replace('src/cart.ts:taxRate', jest.fn().mockReturnValueOnce(0).mockReturnValueOnce(1));
  expect([cart.total(100), cart.total(100)]).toEqual([112, 212]);
});

test('a misspelt id names the nearest one', () => {
  expect(() => replace('src/cart.ts:taxRat', () => 0)).toThrow(/taxRate/);
});

test('wrap sees each recursive call', () => {
  const seen = wrap(cart.factorial, (original, n) => original(n));
  expect(cart.factorial(3)).toBe(6);
  expect(seen.calls.map((call) => call.args)).toEqual([[3], [2], [1]]);
});

test('the original runs after an await, with other arguments', async () => {
  replace('src/db/orders.ts:saveOrder', async () => {});
  wrap(cart.checkout, async (original, net) => {
    await null;
    return original(net * 2);
  });
  expect(await cart.checkout(100)).toBe(312);
});

test('executeOriginal turns everything off', () => {
  replace(cart.shippingFor, () => 0);
  expect(executeOriginal(() => cart.total(100))).toBe(162);
});

test('a destructuring arrow records the argument itself', () => {
  const item = { name: 'pen', id: 4 };
  const label = spy(cart.label);
  expect(cart.label(item)).toBe('pen');
  expect(label.calls[0].args[0]).toBe(item);
});

test('parameter defaults of a replaced function do not run', () => {
  replace(cart.query, (sql) => sql);
  expect(cart.query('select')).toBe('select');
});

test('one closure of two', () => {
  const [a, b] = [cart.makeCounter(0), cart.makeCounter(10)];
  replace(a, () => -1);
  expect([a(), b()]).toEqual([-1, 11]);
});

test('a member of a frozen object', () => {
  replace(cart.units, 'km', () => -1);
  expect(cart.units.km(5)).toBe(-1);
});

test('private, static and accessor members', () => {
  replace(Columns.prototype, '#validate', () => {});
  replace(Columns, 'kind', () => 'other');
  replace(Columns.prototype, 'get size', () => 99);
  const columns = new Columns();
  expect([columns.add('id'), Columns.kind(), columns.size]).toEqual([1, 'other', 99]);
});

test('one instance of two', () => {
  const [a, b] = [new Columns(), new Columns()];
  replace(a, 'add', () => 7);
  replace(a, 'describe', () => 'fake');
  expect([a.add('x'), a.describe(), b.describe()]).toEqual([7, 'fake', '']);
  expect(() => b.add('x')).toThrow('not open');
});
