import { runInNewContext } from 'node:vm';
import * as code from './src/unchanged';

test('names, lengths and kinds', () => {
  expect([code.triple.name, new code.Button().tap.name]).toEqual(['triple', 'tap']);
  expect([code.triple.length, code.span.length, code.ready.constructor.name]).toEqual([
    1,
    2,
    'AsyncFunction',
  ]);
});
test('argument counts', () => expect([code.span(1), code.span(1, undefined)]).toEqual([1, 2]));
test('a function that reassigns itself', () =>
  expect([code.step(), code.step()]).toEqual(['first', 'later']));
test('a function sent away as text', () => expect(runInNewContext(`(${code.triple})(4)`)).toBe(12));
test('shadowed globals', () => expect(code.shadow(1, 2)).toBe(3));
test('overloads', () => expect([code.twice(2), code.twice('a')]).toEqual([4, 'aa']));
test('parameter properties', () =>
  expect({ ...new code.Child(1) }).toEqual({ id: 2, n: 1, on: true }));
