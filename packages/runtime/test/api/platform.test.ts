import {
  Behavior,
  executeOriginal,
  isolate,
  NotImplementedError,
  replace,
  replaceValue,
  setDefault,
  spy,
  wrap,
} from 'indirections';
import * as codec from '@jridgewell/sourcemap-codec';
import { parse } from 'jsonc-parser';
import { exec, execSync } from 'node:child_process';
import crypto from 'node:crypto';
import * as fs from 'node:fs';
import promises from 'node:fs/promises';
import * as rxjs from 'rxjs';
import { identity, Subject } from 'rxjs';
import * as packages from './src/packages';
import * as platform from './src/platform';

describe('built-ins', () => {
  test.each([
    ['by value', () => replace(fs.existsSync, () => true)],
    ['by owner and key', () => replace(fs, 'existsSync', () => true)],
  ])('a member of a Node module, %s, however it was imported', async (_, set) => {
    const exists = set();
    expect(await platform.everyWayToAsk('missing')).toEqual(Array(11).fill(true));
    expect([fs.existsSync('missing'), exists.calls.length]).toEqual([false, 11]);
  });

  test('a function that is passed on as an argument', () => {
    replace(fs.existsSync, (file) => file === 'b');
    expect(platform.existing(['a', 'b'])).toEqual(['b']);
  });

  test('fs/promises, crypto and child_process', async () => {
    replace(promises, 'readFile', async () => 'fake');
    replace(crypto.randomUUID, () => 'id-1');
    replace(execSync, () => 'main');
    expect([await platform.readBothWays('missing'), platform.id(), platform.branch()]).toEqual([
      ['fake', 'fake'],
      'id-1',
      'main',
    ]);
  });

  test('a function that was promisified at load', async () => {
    const watched = spy(exec);
    expect([(await platform.echo()).stdout.trim(), watched.calls.length]).toEqual(['real', 1]);
    replace(exec, (command, done) => done(null, `ran ${command}`, ''));
    expect(await platform.echo()).toEqual({ stdout: 'ran echo real', stderr: '' });
  });

  test('the clock, chance and timers', () => {
    replace(Date.now, () => 5);
    replace(Math, 'random', () => 0.5);
    replace(performance, 'now', () => 6);
    replace(Date, () => new Date(7));
    const timers = replace(setTimeout, (work) => work());
    const work = jest.fn();
    platform.later(work);
    expect([platform.times(), platform.roll(), platform.tick(), platform.today()]).toEqual([
      [5, 5, 5],
      [0.5, 0.5],
      6,
      new Date(7),
    ]);
    expect(timers).toHaveBeenCalledWith(work, 60_000);
    expect(work).toHaveBeenCalled();
    expect(Date.now()).toBeGreaterThan(5);
  });

  test('fetch, process.exit and process.cwd', async () => {
    replace(fetch, async () => new Response(null, { status: 418 }));
    const exit = replace(process, 'exit', () => {});
    replace(process.cwd, () => '/fake');
    expect([await platform.status('http://127.0.0.1:1'), platform.quit()]).toEqual([418, '/fake']);
    expect(exit).toHaveBeenCalledWith(3);
  });

  test('they obey contexts, defaults and executeOriginal', async () => {
    const roll = (value) =>
      isolate(async () => {
        replace(Math.random, () => value);
        await null;
        return platform.roll()[0];
      });
    expect(await Promise.all([roll(2), roll(3)])).toEqual([2, 3]);
    const fence = setDefault(fs, Behavior.NotImplemented, { except: [fs.existsSync] });
    await expect(platform.readBothWays('missing')).rejects.toThrow(NotImplementedError);
    expect(fence.calls.map(({ id }) => id)).toEqual([
      'fs/promises.readFile',
      'fs/promises.readFile',
    ]);
    expect(await platform.everyWayToAsk('missing')).not.toContain(true);
    replace(Date, 'now', () => 5);
    expect(executeOriginal(platform.times)[0]).toBeGreaterThan(5);
  });

  test("a fence on console leaves Node's own members alone, which a reporter needs", () => {
    const own = Symbol('own');
    replaceValue(console, own, () => 'real');
    setDefault(console, Behavior.NotImplemented);
    expect(console[own]()).toBe('real');
  });

  test('everywhere patches the property, and puts it back', () => {
    const [RealDate, before] = [Date, Object.getOwnPropertyDescriptor(Date, 'now')];
    const settings = [
      replace(Date, 'now', () => 5, { everywhere: true }),
      wrap(Date, (original) => original(7), { everywhere: true }),
    ];
    expect([
      Date.now(),
      platform.times(),
      new Date().getTime(),
      new Date() instanceof Date,
    ]).toEqual([5, [5, 5, 5], 7, true]);
    expect(settings[0].calls).toHaveLength(4);
    settings.forEach(({ restore }) => restore());
    expect([Date, Object.getOwnPropertyDescriptor(Date, 'now')]).toEqual([RealDate, before]);
  });

  test.each([
    ['Date.now', () => replace(Date, 'now', () => 5, { everywhere: true })],
    [
      'Date',
      () =>
        wrap(Date, (original, ...args) => (args.length > 0 ? original(...args) : original(5)), {
          everywhere: true,
        }),
    ],
    [
      'Date, by a body that makes one',
      () => replace(Date, (time = 5) => new Date(time), { everywhere: true }),
    ],
  ])('%s everywhere sets the whole clock', (_, set) => {
    const [RealDate, early] = [Date, new Date(1)];
    const { restore } = set();
    const now = new Date();
    expect([Date.now(), now.getTime(), new Date(9).getTime(), platform.today().getTime()]).toEqual([
      5, 5, 9, 5,
    ]);
    expect([
      now instanceof Date,
      now instanceof RealDate,
      early instanceof Date,
      now.constructor === Date,
    ]).not.toContain(false);
    restore();
    expect([Date, early.constructor, Date.now() > 5]).toEqual([RealDate, RealDate, true]);
  });

  test('a spy on a method that the runtime itself uses', () => {
    const push = spy(Array.prototype, 'push');
    [].push('mine');
    push.restore();
    expect(push.calls.map(({ args }) => args)).toEqual([['mine']]);
  });
});

describe('packages', () => {
  test('a named import and a member of a namespace, for instrumented code alone', () => {
    replace(parse, () => 'fake');
    replace(codec, 'encode', () => 'packed');
    expect([packages.read('1'), packages.pack(), parse('1'), codec.encode([[[0]]])]).toEqual([
      'fake',
      'packed',
      1,
      'A',
    ]);
  });

  test('a function that is required only when it is needed', () => {
    replace(identity, () => 2);
    expect(packages.lazily()).toBe(2);
  });

  test('a class, and a method on its prototype', () => {
    const real = Subject.prototype.next;
    const made = replace(Subject, function () {
      this.fake = true;
    });
    const next = replace(Subject.prototype, 'next', () => {});
    packages.open().next(1);
    expect([made.calls[0].result.fake, new Subject().fake]).toEqual([true, undefined]);
    expect(next).toHaveBeenCalledWith(1);
    next.restore();
    expect(Subject.prototype.next).toBe(real);
  });

  test("a fence around a package stops the methods of its classes' instances", () => {
    const subject = packages.open();
    setDefault(rxjs, Behavior.NotImplemented);
    expect(() => packages.send(subject)).toThrow(/rxjs\.next\(1\)/);
    expect(() => packages.listen(subject)).toThrow(/rxjs\.subscribe\(/);
  });

  test('a whole package', () => {
    setDefault(codec, Behavior.NotImplemented);
    expect(() => packages.pack()).toThrow(/sourcemap-codec\.encode\(/);
  });
});
