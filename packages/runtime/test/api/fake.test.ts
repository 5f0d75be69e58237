// This file runs under Jest and under Vitest.
import 'reflect-metadata';
import assert from 'node:assert';
import { inspect, promisify } from 'node:util';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Behavior, fake, isolate, NotImplementedError, replace, spy } from 'indirections';
import { createElement, isValidElement, useState } from 'react';
import { renderToString } from 'react-dom/server';

const failureOf = (check) => {
  try {
    check();
  } catch (error) {
    return [error.message, error.diff, typeof error.actual === 'string' && error.actual].join();
  }
};

describe('members', () => {
  test('a function is a body, a plain object is more members, and the rest are values', () => {
    const when = new Date(0);
    const given = Object.freeze({
      limit: 2,
      when,
      list: [1],
      Kind: Map,
      users: { name: (id) => `user ${id}` },
    });
    const platform = fake(given);
    expect([platform.limit, platform.list, platform.users.name(7)]).toEqual([2, [1], 'user 7']);
    expect([platform.when === when, platform.Kind === Map]).toEqual([true, true]);
    expect(platform.users.name).toHaveBeenCalledWith(7);
    expect(platform.users.remove).toBe(platform.users.remove);
    platform.limit = 3;
    expect([Object.keys(platform), given.limit]).toEqual([Object.keys(given), 2]);
  });

  test('a body has the fake as this, and parts may form a cycle', () => {
    const given = {
      size: 2,
      double() {
        return this.size * 2;
      },
      get triple() {
        return this.size * 3;
      },
    };
    given.self = given;
    const box = fake(given);
    expect([box.double(), box.triple, box.self === box]).toEqual([4, 6, true]);
  });

  test('what was not given says so, with its path and its cure', () => {
    const platform = fake();
    expect(() => platform.users['by id'](1)).toThrow(NotImplementedError);
    expect(() => platform.users.remove(1)).toThrow(
      /^users\.remove\(1\)[^]*platform\.users\.remove\.mockReturnValue/,
    );
    expect(() => 3 > platform.limits.most).toThrow('fake({ limits: { most: … } })');
    expect(() => `${platform.user.name}`).toThrow('user.name was used as a number or a string');
    expect(() => platform.items.length + 1).toThrow('items.length');
  });

  test('DefaultValue, a chain, and a function type', () => {
    expect(fake({}, { behavior: Behavior.DefaultValue }).a.b()).toBeUndefined();
    const query = fake({ first: () => 1 }, { chain: true });
    expect(query('users').where('a').orderBy('b').first()).toBe(1);
    expect(query.orderBy).toHaveBeenCalledWith('b');
    expect([fake().mockReturnValue(1)(), fake((n) => n + 1)(1)]).toEqual([1, 2]);
  });

  test.each(['restore', 'call', 'apply', 'bind', 'name', 'length', 'toString'])(
    '%s can be a member',
    (key) => {
      const service = fake();
      service[key].calledWith(1).mockReturnValue('set');
      expect(service[key](1)).toBe('set');
    },
  );

  test('a function member is a function to other code', async () => {
    const client = fake({
      get: (key, done) => done(null, key),
      Model: function () {
        this.id = 1;
      },
    });
    expect(await promisify(client.get.bind(client))('a')).toBe('a');
    expect([client.get.length, client.get.name, new client.Model().id]).toEqual([2, 'get', 1]);
    expect(client.get.calls[0].receiver).toBe(client);
  });

  test('replace and spy take a member', () => {
    const service = fake({ a: () => 'given' });
    const watcher = spy(service, 'a');
    replace(service, 'b', () => 'b');
    replace(service.c, () => 'c');
    expect([service.a(), service.b(), service.c(), watcher.calls.length]).toEqual([
      'given',
      'b',
      'c',
      1,
    ]);
    expect(service.b).toHaveBeenCalledTimes(1);
  });

  test.each([
    [() => fake(new Map()), 'a plain object or a function'],
    [() => fake({}, { behaviour: 1 }), "Nearest: 'behavior'"],
    [() => fake({}, { behavior: Behavior.Fallthrough }), 'no real code'],
  ])('bad input %#', (make, message) => expect(make).toThrow(message));
});

describe.each([
  ['with no members', () => fake()],
  ['with members', () => fake({ limit: 2, users: { name: () => '' } })],
  ['as a chain', () => fake({}, { chain: true })],
])('to other code, %s', (_, make) => {
  test('it is no thenable, iterable, matcher or element', async () => {
    const double = make();
    expect((await Promise.resolve(double)) === double).toBe(true);
    for (const key of ['then', 'toJSON', 'asymmetricMatch', '$$typeof', Symbol.iterator])
      expect([double[key], key in double]).toEqual([undefined, false]);
    expect(isValidElement(double)).toBe(false);
  });

  test('it equals only itself', () => {
    const [one, other] = [make(), make()];
    expect({ one }).toStrictEqual({ one });
    expect(one).not.toEqual(other);
    expect([one]).not.toEqual([{ ...one }]);
    expect(() => assert.deepEqual(one, other)).toThrow(assert.AssertionError);
  });

  test('it prints in one line', () => {
    const double = make();
    expect(inspect(double)).toMatch(/^\[fake.*\]$/);
    for (const check of [
      () => expect({ double }).toEqual({ double: 1 }),
      () => expect(double).toBe(1),
    ])
      expect(failureOf(check)).toMatch(/\[(?:Function )?fake[^\n]*\]/);
    expect(failureOf(() => expect([double.other]).toEqual([]))).toContain('fake.other');
    expect(double.hasAttribute).not.toHaveBeenCalled();
  });

  test('it is a provider in Nest', async () => {
    const double = make();
    class App {}
    Module({
      providers: [
        { provide: 'client', useValue: double },
        { provide: 'later', useFactory: async () => double },
      ],
    })(App);
    const app = await NestFactory.createApplicationContext(App, {
      logger: false,
      abortOnError: false,
    });
    expect([app.get('client'), app.get('later')]).toEqual([double, double]);
    await app.close();
  });

  test('it is a prop in React', () => {
    const client = make();
    client.title.mockReturnValue('hi');
    expect(renderToString(createElement((props) => props.client.title(), { client }))).toBe('hi');
  });
});

test('with members it is an object, and its parts are data', () => {
  const user = fake({ name: 'Ann', home: { city: 'Oslo' } });
  expect(renderToString(createElement(() => useState(user)[0].name))).toBe('Ann');
  expect(JSON.stringify(user)).toBe('{"name":"Ann","home":{"city":"Oslo"}}');
  expect(user).toMatchObject({ name: 'Ann' });
  expect(user.home).toEqual({ city: 'Oslo' });
  expect(Object.freeze(user).name).toBe('Ann');
});

test('members can make it a thenable or an iterable', async () => {
  expect(await fake({ then: (resolve) => resolve(1) })).toBe(1);
  expect([
    ...fake({
      *[Symbol.iterator]() {
        yield 1;
      },
    }),
  ]).toEqual([1]);
});

describe('one that tests share', () => {
  const shared = fake({ limit: 1, name: () => 'given' });
  beforeAll(() => {
    shared.rate.mockReturnValue('block');
    shared.warmUp.mockReturnValue(0)();
  });

  test.each([1, 2])('starts test %d as its block left it', () => {
    expect([shared.limit, shared.name(), shared.rate(), Object.keys(shared)]).toEqual([
      1,
      'given',
      'block',
      ['limit', 'name'],
    ]);
    shared.warmUp();
    expect([shared.name, shared.rate, shared.warmUp].map(({ calls }) => calls.length)).toEqual([
      1, 1, 2,
    ]);
    shared.name.mockReturnValue('test').mockReturnValueOnce('left over');
    shared.rate.mockReturnValue('test');
    Object.assign(shared, { limit: 2, added: 1 });
    expect([shared.rate(), shared.limit]).toEqual(['test', 2]);
  });

  test('an inner context keeps its bodies, and leaves its calls to the test', () => {
    expect(isolate(() => shared.name.mockReturnValue('inner')())).toBe('inner');
    expect(shared.name()).toBe('given');
    expect(shared.name).toHaveBeenCalledTimes(2);
    jest.clearAllMocks();
    expect(shared.name).not.toHaveBeenCalled();
  });

  test.concurrent.each([1, 2, 3])('concurrent test %d has its own', async (n) => {
    shared.name.mockReturnValue(n);
    shared.limit = n;
    await new Promise((resolve) => setTimeout(resolve, 20 - n * 5));
    expect([shared.name(), shared.limit, shared.name.calls.length]).toEqual([n, n, 1]);
  });
});
