import { Behavior, NotImplementedError, replace, setDefault } from 'indirections';
import { checkout, total } from './src/cart';
import * as orders from './src/db/orders';
import { Columns } from './src/table';

test('DefaultValue follows the declared return type', async () => {
  setDefault('src/db/**', Behavior.DefaultValue);
  expect([orders.names(), orders.isOpen(), orders.find(), [...orders.rows()]]).toEqual([
    [],
    false,
    null,
    [],
  ]);
  expect(await orders.countOrders()).toBe(0);
  expect(await checkout(100)).toBe(162);
});

test('NotImplemented names the function and is recorded', async () => {
  const fence = setDefault(orders, Behavior.NotImplemented);
  await expect(checkout(1)).rejects.toThrow(NotImplementedError);
  expect(() => orders.names()).toThrow('src/db/orders.ts:names');
  expect(fence.calls.map((call) => call.id)).toEqual([
    'src/db/orders.ts:saveOrder',
    'src/db/orders.ts:names',
  ]);
});

test('except spares the function under test', () => {
  setDefault('**', Behavior.DefaultValue, { except: [total] });
  expect(total(100)).toBe(102);
});

test('the most specific setting wins, though it was set first', () => {
  const [real, other] = [new Columns(), new Columns()];
  replace(Columns.prototype, 'add', () => 7);
  setDefault(real, Behavior.Fallthrough);
  setDefault(Columns, Behavior.NotImplemented);
  expect([real.size, real.add('x'), other.add('x')]).toEqual([0, 7, 7]);
  expect(() => other.size).toThrow(NotImplementedError);
});
