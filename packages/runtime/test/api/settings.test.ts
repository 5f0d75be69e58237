import {
  Behavior,
  executeOriginal,
  isolate,
  NotImplementedError,
  proxy,
  replace,
  replaceValue,
  restoreAll,
  setDefault,
  spy,
  wrap,
} from 'indirections';
import { EventEmitter } from 'node:events';
import * as kinds from './src/kinds';

const { Animal, Bus, Dog, api, greet } = kinds;
const pause = () => new Promise((resolve) => setTimeout(resolve, 1));

describe('an Indirection', () => {
  test('records arguments, receivers, results and errors', async () => {
    const dog = new Dog();
    const legs = spy(Animal.prototype, 'legs');
    const failing = spy(kinds.fail);
    dog.legs();
    await expect(kinds.fail()).rejects.toThrow('real');
    expect(legs.calls).toEqual([{ args: [], receiver: dog, result: 4, error: undefined }]);
    expect(failing.calls[0].error).toBeInstanceOf(RangeError);
  });

  test('passes for a mock function', () => {
    const seen = wrap(greet, (original, name) => original(name.trim()));
    greet(' a');
    expect(() => greet(null)).toThrow(TypeError);
    expect(seen).toHaveBeenCalledTimes(2);
    expect(seen).toHaveBeenNthCalledWith(1, ' a');
    expect(seen).toHaveReturnedTimes(1);
    expect(seen).toHaveReturnedWith('HI A!');
    expect(() => expect(seen).not.toHaveBeenCalled()).toThrow(/greet/);
  });

  test('restores in any order, twice, and by disposal', () => {
    const [one, two, three] = ['1', '2', '3'].map((text) => replace(greet, () => text));
    two.restore();
    two.restore();
    expect(greet('')).toBe('3');
    three[Symbol.dispose ?? Symbol.for('Symbol.dispose')]();
    expect(greet('')).toBe('1');
    one.restore();
    expect(greet('a')).toBe('HI A!');
  });

  test("a spy leaves no trace in an error's stack", async () => {
    const stacks = [];
    for (const targets of [[], [kinds.failsNow, kinds.failsLater, kinds.outerFails]]) {
      targets.forEach((target) => spy(target));
      try {
        await kinds.outerFails();
      } catch (error) {
        stacks.push(error.stack.match(/(kinds|test)\.ts:\d+:\d+|dist/g));
      }
    }
    expect(stacks[0]).toHaveLength(4);
    expect(stacks[1]).toEqual(stacks[0]);
  });

  test("a spy's frames do not crowd the callers out of a short stack", () => {
    replaceValue(Error, 'stackTraceLimit', 3);
    spy(kinds.failsNow);
    const stack = (() => {
      try {
        kinds.failsNow();
      } catch (error) {
        return error.stack;
      }
    })();
    expect(stack.split('\n')[2]).toContain('settings.test.ts');
    expect(Error.stackTraceLimit).toBe(3);
  });

  test('a spy sees a call that a body or a default decides', () => {
    replace(greet, () => 'fake');
    setDefault(api, Behavior.DefaultValue);
    const spies = [spy(greet), spy(api.users.list)];
    expect([greet(''), api.users.list()]).toEqual(['fake', []]);
    expect(spies.map(({ calls }) => calls[0].result)).toEqual(['fake', []]);
  });
});

describe('owners', () => {
  test("a subclass's prototype or statics leave the base class alone", () => {
    replace(Dog.prototype, 'legs', () => 3);
    replace(Dog, 'kind', () => 'dog');
    expect([new Dog().legs(), new Animal().legs(), Dog.kind(), Animal.kind()]).toEqual([
      3,
      4,
      'dog',
      'animal',
    ]);
  });

  test('a method bound in the constructor is caught through an earlier reference', () => {
    const [one, other] = [new Animal(), new Animal()];
    const { speak } = one;
    replace(one, 'speak', () => 'fake');
    expect([speak(), other.speak()]).toEqual(['fake', 'real']);
  });

  test('a method of just the instance that a wrapped constructor made', () => {
    const earlier = new Dog();
    wrap(Dog, (original) => {
      const dog = original();
      replace(dog, 'legs', () => 3);
      return dog;
    });
    expect([new Dog().legs(), earlier.legs()]).toEqual([3, 4]);
  });

  test('a class as the body of a constructor', () => {
    replace(
      Animal,
      class {
        legs = () => 2;
      },
    );
    expect(new Animal().legs()).toBe(2);
  });
});

describe('defaults', () => {
  test('each level outranks the next, in whatever order they were set', () => {
    const dog = new Dog();
    const outcome = () => {
      try {
        return dog.legs();
      } catch (error) {
        return error.name;
      }
    };
    const levels = [
      [replace(dog, 'legs', () => 1), 1],
      [replace(Animal.prototype, 'legs', () => 2), 2],
      [setDefault(dog, Behavior.Fallthrough), 4],
      [setDefault(Animal.prototype.legs, Behavior.DefaultValue), 0],
      [setDefault(Animal, Behavior.NotImplemented), 'NotImplementedError'],
      [setDefault('src/kinds.ts', Behavior.Fallthrough), 4],
      [setDefault('**', Behavior.DefaultValue), 0],
    ];
    for (const [setting, expected] of levels) {
      expect(outcome()).toBe(expected);
      setting.restore();
    }
  });

  test('except spares nested functions, and leaves them to what applied before', () => {
    setDefault(kinds, Behavior.DefaultValue, { except: [greet] });
    expect(greet('a')).toBe('HI A');
    setDefault('src/kinds.ts', Behavior.NotImplemented, { except: ['src/kinds.ts:api.**', greet] });
    expect(api.ping()).toBe(0);
    expect(() => greet('a')).toThrow('src/kinds.ts:mark');
  });

  test('the error shows the arguments and the line that mends it', () => {
    setDefault([greet], Behavior.NotImplemented);
    const cyclic = {
      get boom() {
        throw new Error('getter ran');
      },
      text: '\u001b[2J',
    };
    cyclic.self = cyclic;
    expect(() => greet(cyclic)).toThrow(
      /greet\(\{ boom: \[Getter\], text: '\\u001b\[2J', self: .*\n.*replace\('src\/kinds\.ts:greet', \(\) => …\)/,
    );
  });

  test("a proxy's inherited members, fields and unguarded methods follow its behaviour", async () => {
    const quiet = proxy(Dog, Behavior.DefaultValue);
    expect([quiet.legs(), await quiet.fetch(), new Dog().legs()]).toEqual([0, [], 4]);
    replace(quiet, 'fetch', async () => ['ball']);
    expect(await quiet.fetch()).toEqual(['ball']);
    const bus = proxy(Bus);
    expect(() => bus.emit('x')).toThrow(NotImplementedError);
    expect(new EventEmitter().emit('x')).toBe(false);
  });
});

describe('contexts', () => {
  test('isolate() is seen by everything, until restored', async () => {
    const outside = pause().then(() => greet('a'));
    const context = isolate();
    replace(greet, () => 'fake');
    expect(await outside).toBe('fake');
    context.restore();
    expect(greet('a')).toBe('HI A!');
  });

  test('isolate(fn) is not seen outside, nor by what outlives it', async () => {
    let straggler;
    const flow = isolate(async () => {
      replace(greet, () => 'fake');
      await pause();
      straggler = pause().then(() => greet('a'));
      return greet('a');
    });
    expect([greet('a'), await flow, await straggler]).toEqual(['HI A!', 'fake', 'HI A!']);
  });

  test('executeOriginal covers its awaited parts, and no other running code', async () => {
    replace(greet, () => 'fake');
    const real = executeOriginal(() => pause().then(() => greet('a')));
    expect([greet('a'), await real, greet('a')]).toEqual(['fake', 'HI A!', 'fake']);
  });

  test('restoreAll undoes nested settings too', () => {
    replace(greet, () => 'fake');
    isolate();
    replace(api.ping, () => 2);
    restoreAll();
    expect([greet('a'), api.ping()]).toEqual(['HI A!', 1]);
  });

  test('a reloaded runtime shares the state and the error class', () => {
    jest.resetModules();
    const again = require('indirections');
    again.setDefault(greet, again.Behavior.NotImplemented);
    expect(() => greet('a')).toThrow(NotImplementedError);
  });
});

describe('hooks', () => {
  const seen = [];
  beforeAll(() => void replace(api.ping, () => 7));
  beforeEach(() => void replace(Animal.kind, () => `each ${seen.length}`));
  afterEach(() => void seen.push(Animal.kind()));
  afterAll(() =>
    expect([seen, Animal.kind(), api.ping()]).toEqual([['each 0', 'each 1'], 'animal', 7]),
  );

  test.each([0, 1])('test %i sees what beforeAll and beforeEach set', (n) => {
    expect([api.ping(), Animal.kind()]).toEqual([7, `each ${n}`]);
  });
});
