import { replace, replaceValue } from 'indirections';

function reloaded(file) {
  jest.resetModules();
  return require(file);
}

test('every load of a module obeys, however many have come since', () => {
  const loads = Array.from({ length: 12 }, () => reloaded('./src/counter'));
  const results = () => loads.map(({ next }) => next(0));
  const closure = loads[3].adder();
  replace(closure, () => -1);
  const stepped = replace('src/counter.ts:step', () => 5);
  expect(results()).toEqual(Array(12).fill(5));
  stepped.restore();
  const held = replaceValue('src/counter.ts:STEP', 7);
  expect(results()).toEqual(Array(12).fill(7));
  held.restore();
  expect(results()).toEqual(Array(12).fill(1));
  expect([closure(1), loads[3].adder()(1)]).toEqual([-1, 2]);
  replace(loads[5].next, () => 9);
  expect(results()).toEqual(Array(12).fill(9));
});

test("a package's function and method stay replaced, and no others", () => {
  const { identity, Subject } = reloaded('rxjs');
  replace(identity, () => 'fake');
  replace(Subject.prototype, 'next', () => 'method');
  const { same, send } = reloaded('./src/streams');
  expect([same(1), send()]).toEqual(['fake', 'method']);
});

test("one instance's method is no other's after a reload", () => {
  replace(new (reloaded('rxjs').Subject)(), 'next', () => 'method');
  expect(reloaded('./src/streams').send()).toBe(undefined);
});

test('failOn sees the records and checks of a capture from a later load', () => {
  const run = (isChecked) => () =>
    require('indirections').isolate(() => {
      require('indirections/logs').captureLogs({ failOn: 'warn', print: 'never' });
      jest.resetModules();
      const logs = require('indirections/logs').captureLogs({ print: 'never' });
      console.warn('low');
      if (isChecked) logs.verify('low');
    });
  expect(run(false)).toThrow('low');
  expect(run(true)).not.toThrow();
});
