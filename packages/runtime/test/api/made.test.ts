// Functions that the project's own functions have made, and members that are only declared.
import { Behavior, proxy, replace, setDefault, spy, wrap } from 'indirections';
import * as made from './src/made';

const NAMES = ['isAdmin', 'region', 'square', 'shout', 'load', 'read', 'handler', 'get'];

describe.each(NAMES)('%s', (name) => {
  const fn = made[name];
  test.each([
    ['id', () => [`src/made.ts:${name}`]],
    ['value', () => [fn]],
    ['owner and key', () => [made, name]],
  ])('is replaced by %s, for the test’s own call too', async (_, target) => {
    const real = await fn(2);
    const setting = replace(...target(), () => 'replaced');
    expect(await fn(2)).toBe('replaced');
    setting.restore();
    const watcher = wrap(...target(), async (original, n) => [await original(n)]);
    expect(await fn(2)).toEqual([real]);
    expect(watcher).toHaveBeenCalledTimes(1);
  });
});

test('another closure of the same source is left alone', () => {
  spy(made.isAdmin).mockReturnValue(true);
  replace(made.get, () => 'replaced');
  expect([made.isAdmin('x'), made.isGuest('x'), made.put()]).toEqual([true, false, 'put']);
  expect(made.isAdmin).toHaveBeenCalledTimes(1);
  expect([made.isAdmin.name, made.isAdmin.length]).toEqual(['', 1]);
});

test('a fence calls each closure by its variable', () => {
  setDefault('src/made.ts', Behavior.NotImplemented, { except: [made.isGuest] });
  expect(() => made.isAdmin('x')).toThrow("replace('src/made.ts:isAdmin'");
  expect(made.isGuest('guest')).toBe(true);
});

describe('on a proxy', () => {
  test.each(['now', 'alarm', 'source', 'hook'])('%s can be set', (key) => {
    const clock = proxy(made.Clock);
    replace(clock, key, () => 9);
    expect(clock[key]()).toBe(9);
  });

  test('an abstract method follows the behaviour, and an optional one is absent', () => {
    expect(() => proxy(made.Clock).now()).toThrow('src/made.ts:Clock.now() was called');
    const clock = proxy(made.Clock, Behavior.Fallthrough);
    expect(() => clock.isLate()).toThrow('it is abstract');
    expect(clock.hook).toBeUndefined();
    spy(clock, 'now').mockReturnValue(9);
    replace(clock, 'get zone', () => 'UTC');
    expect([clock.isLate(), clock.zone]).toEqual([true, 'UTC']);
  });

  test('a key that the class does not declare is refused', () => {
    expect(() => replace(proxy(made.Clock), 'nwo', () => 1)).toThrow("Nearest: 'now'");
  });
});
