import { isolate, replace, replaceValue, reveal, spy } from 'indirections';
import * as secrets from './src/private';

test('a private client, a counter and a destructured constant', () => {
  const swapped = [
    replaceValue('src/private.ts:client', { send: () => 'fake' }),
    replaceValue('src/private.ts:attempts', 10),
    replaceValue('src/private.ts:RETRIES', 99),
  ];
  expect([secrets.notify('a'), reveal('src/private.ts:attempts')]).toEqual(['fake 11/99', 11]);
  swapped.forEach(({ restore }) => restore());
  expect(secrets.notify('a')).toBe('sent a 1/3');
});

test('an export changes for its own module and for importers', () => {
  replaceValue(secrets, 'TIMEOUT', 1);
  replaceValue(secrets, 'MOST_TRIES', 5);
  expect([secrets.TIMEOUT, secrets.describeTimeout()]).toEqual([1, '1s hidden']);
  expect(reveal('src/private.ts:RETRIES')).toBe(5);
});

test('a revealed class or object is a target', () => {
  replace(reveal('src/private.ts:Hidden'), 'make', () => 'seen');
  expect(secrets.describeTimeout()).toBe('30s seen');
});

test('a held value reaches a module that loads again', () => {
  replaceValue('src/private.ts:TIMEOUT', 2);
  jest.resetModules();
  expect(require('./src/private').describeTimeout()).toBe('2s hidden');
});

test('wrong ids say what is near', () => {
  expect(() => reveal('src/private.ts:clint')).toThrow(/Nearest: 'src\/private\.ts:client'/);
  expect(() => replaceValue('src/private.ts:clint', 1)).toThrow(
    /Nearest: 'src\/private\.ts:client'/,
  );
  expect(() => reveal('src/cart.ts:FEE')).toThrow(/never imported/);
});

test('a value nests, but two flows side by side cannot both hold it', async () => {
  const hold = (value) =>
    isolate(async () => {
      replaceValue('src/private.ts:TIMEOUT', value);
      await null;
      return secrets.TIMEOUT;
    });
  replaceValue('src/private.ts:TIMEOUT', 1);
  const first = hold(2);
  await expect(hold(3)).rejects.toThrow(/side by side/);
  expect([await first, secrets.TIMEOUT]).toEqual([2, 1]);
});

test('static initialisers are replaced together, or only watched', () => {
  const load = () => (jest.resetModules(), require('./src/statics'));
  const watched = spy('src/statics.ts:Registry.static');
  expect([load().log, watched.calls.length]).toEqual([['field', 'block'], 1]);
  replace('src/statics.ts:Registry.static', function () {
    this.licence = 'fake';
  });
  const { log, Registry } = load();
  expect([log, Registry.size, Registry.licence, Registry.create()]).toEqual([
    [],
    undefined,
    'fake',
    'made',
  ]);
});

describe('a patched property is put back exactly', () => {
  const method = () => 'real';
  const OWNERS = {
    'a hidden, read-only one': () =>
      Object.defineProperty({}, 'key', { value: method, configurable: true }),
    'one that is writable but not configurable': () =>
      Object.defineProperty({}, 'key', { value: method, writable: true }),
    'a getter': () => Object.defineProperty({}, 'key', { get: () => method, configurable: true }),
    'an inherited one': () => Object.create({ key: method }),
    'one inherited from a frozen object': () => Object.create(Object.freeze({ key: method })),
  };
  const ORDERS = [
    [0, 1, 2],
    [0, 2, 1],
    [1, 0, 2],
    [1, 2, 0],
    [2, 0, 1],
    [2, 1, 0],
  ];

  test.each(Object.keys(OWNERS))('%s', (kind) => {
    for (const order of ORDERS) {
      const owner = OWNERS[kind]();
      const state = () =>
        [owner, Object.getPrototypeOf(owner)].map((holder) =>
          Object.getOwnPropertyDescriptor(holder, 'key'),
        );
      const before = state();
      const settings = [
        replace(owner, 'key', () => 1),
        replaceValue(owner, 'key', () => 2),
        replace(owner, 'key', () => 3),
      ];
      expect(owner.key()).toBe(3);
      for (const index of order) settings[index].restore();
      expect(state()).toStrictEqual(before);
    }
  });

  test('an environment variable that is set to undefined is absent', () => {
    const { restore } = replaceValue(process.env, 'NODE_ENV', undefined);
    expect('NODE_ENV' in process.env).toBe(false);
    restore();
    expect(process.env.NODE_ENV).toBe('test');
  });
});
