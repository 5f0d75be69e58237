import fc from 'fast-check';
import { isolate, replace, replaceValue, restoreAll, spy } from 'indirections';
import { Animal } from './src/kinds';

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

describe('work that outlives its test', () => {
  const outcomes = [];
  const SETTERS = [
    () => replace(Animal.prototype, 'legs', () => 0),
    () => replace('src/nowhere.ts:f', () => 0),
    () => replaceValue(process.env, 'LATE', '1'),
    () => isolate(),
    () => restoreAll(),
    () => isolate(() => replace(Animal.prototype, 'legs', () => 0) && new Animal().legs()),
  ];
  const setLater = (setters) =>
    setTimeout(() => {
      for (const set of setters) {
        try {
          outcomes.push(set());
        } catch (error) {
          outcomes.push(/the test '(.*?)'/.exec(error.message)[1]);
        }
      }
    }, 30);

  test('starts it', () => expect(setLater(SETTERS)).toBeDefined());

  describe('in a hook', () => {
    afterEach(() => void setLater(SETTERS.slice(0, 1)));
    test('too', () => expect(outcomes).toEqual([]));
  });

  test('cannot set anything in the next test', async () => {
    await pause(80);
    expect([new Animal().legs(), process.env.LATE]).toEqual([4, undefined]);
    const refused = Array(5).fill('work that outlives its test starts it');
    expect(outcomes).toEqual([...refused, 0, 'work that outlives its test in a hook too']);
  });
});

test('any order of our settings, spies, fake timers, reloads and throws ends as it began', () => {
  const box = { read: () => 'real' };
  const PLACES = [
    [box, 'read'],
    [globalThis, 'setTimeout'],
    [globalThis, 'Date'],
    [Math, 'random'],
    [Animal.prototype, 'legs'],
  ];
  const load = () => require('./src/counter');
  const state = () => PLACES.map(([owner, key]) => owner[key]);
  const before = state();
  const steps = fc.array(fc.tuple(fc.nat(7), fc.nat()), { maxLength: 14 });
  const property = fc.property(steps, fc.array(fc.nat()), (plan, order) => {
    const undos = [];
    // Jest itself cannot undo two of its own fakes of one property in any order.
    const faked = new Set();
    const fake = (keys, start, stop) => {
      if (keys.some((key) => faked.has(key))) return;
      keys.forEach((key) => faked.add(key));
      const made = start();
      undos.push(() => (stop(made), keys.forEach((key) => faked.delete(key))));
    };
    const undo = (pick) => undos.splice(pick % undos.length, 1)[0]?.();
    for (const [step, pick] of plan) {
      const [owner, key] = PLACES[pick % PLACES.length];
      const passOn = (real) =>
        function (...args) {
          return Reflect.apply(real, this, args);
        };
      const STEPS = [
        () => undos.push(spy(owner, key, { everywhere: true }).restore),
        () => key !== 'Date' && undos.push(replaceValue(owner, key, passOn(owner[key])).restore),
        () =>
          key !== 'Date' &&
          fake(
            [key],
            () => jest.spyOn(owner, key),
            (mock) => mock.mockRestore(),
          ),
        () => fake(['setTimeout', 'Date'], jest.useFakeTimers, jest.useRealTimers),
        () => undo(pick),
        () => (jest.resetModules(), load()),
        () => undos.push(replace(Animal.prototype, 'legs', () => 0).restore),
        () =>
          expect(() =>
            isolate(() => {
              spy(owner, key, { everywhere: true });
              throw new Error('on purpose');
            }),
          ).toThrow('on purpose'),
      ];
      STEPS[step]();
    }
    while (undos.length > 0) undo(order.pop() ?? 0);
    restoreAll();
    state().forEach((value, index) => expect(value).toBe(before[index]));
    expect([box.read(), new Animal().legs()]).toEqual(['real', 4]);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test.each([
  ['an instance', (animal) => animal],
  ['a prototype', () => Animal.prototype],
])("a body outlasts the runner's earlier spy on %s", (_, ownerOf) => {
  const animal = new Animal();
  const theirs = jest.spyOn(ownerOf(animal), 'legs').mockReturnValue(7);
  const ours = replace(ownerOf(animal), 'legs', () => 100);
  expect(animal.legs()).toBe(100);
  theirs.mockRestore();
  expect([animal.legs(), ours.calls.length]).toEqual([100, 2]);
});

test('a mock that covers no inherited method leaves that method alone', () => {
  const { toString } = Object.prototype;
  const owner = Object.create(Object.freeze({ count: () => 1 }), {
    count: { value: jest.fn(), writable: true, configurable: true },
    toString: { value: jest.fn(), writable: true, configurable: true },
  });
  replace(owner, 'count', () => 2);
  replace(owner, 'toString', () => 'text');
  expect([owner.count(), Object.prototype.toString === toString]).toEqual([2, true]);
});
