import { Behavior, fake, isolate, NotImplementedError, proxy, setDefault } from 'indirections';
import { total } from './src/cart';
import * as orders from './src/db/orders';
import { id } from './src/platform';
import { Columns } from './src/table';

function swallow(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

const fenced = (scope, call) => () => (setDefault(scope, Behavior.Forbidden), call());

test.each([
  ['a selector', fenced('src/db/**', orders.names), 'src/db/orders.ts:names'],
  ['a function', fenced(total, () => total(1)), 'src/cart.ts:total'],
  ['a class', fenced(Columns, () => new Columns()), 'Columns.constructor'],
  ['a module of Node', fenced(require('node:crypto'), id), 'crypto.randomUUID'],
  ['a proxy', () => proxy(Columns, Behavior.Forbidden).add('x'), 'Columns.add'],
  ['a fake', () => fake<any>({}, { behavior: Behavior.Forbidden }).users.find(), 'users.find'],
])('%s: the call throws, and its context fails though the error is swallowed', (_, call, name) => {
  let thrown;
  const atEnd = swallow(() => isolate(() => void (thrown = swallow(call))));
  for (const error of [thrown, atEnd]) {
    expect(error).toBeInstanceOf(NotImplementedError);
    expect(error.id).toContain(name);
    expect(error.message).toContain('its behaviour is Forbidden');
  }
});

test('a context in which nothing was stopped ends well', () => {
  expect(isolate(fenced('src/db/**', () => total(0)))).toBe(12);
});

test('restoring the default forgives nothing', () => {
  const context = isolate();
  const fence = setDefault('src/db/**', Behavior.Forbidden);
  swallow(orders.names);
  fence.restore();
  expect(() => context.restore()).toThrow('src/db/orders.ts:names');
});

test('the failure lists each function once', () => {
  const calls = () => [orders.names, orders.isOpen, orders.names].forEach(swallow);
  const { message } = swallow(() => isolate(fenced('src/db/**', calls)));
  expect(message.match(/^\S+(?=\(\) was called)/gm)).toEqual([
    'src/db/orders.ts:names',
    'src/db/orders.ts:isOpen',
  ]);
});
