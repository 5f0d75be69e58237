import { isolate, NotImplementedError, replace, spy } from 'indirections';
import os from 'node:os';
import * as mocked from './src/mocked';
import { count, describeAll, host, label, labels, Meter } from './src/mocked';

test('with nothing set, each does what it was made to do', () => {
  replace(label, () => 'body').mockReturnValueOnce('once');
  replace(count).mockReturnValueOnce(5);
  replace(Meter.prototype, 'read');
  replace(os, 'hostname', { everywhere: true });
  expect([label('a'), label('a'), count(), count()]).toEqual(['once', 'body', 5, 0]);
  expect([new Meter().read(), os.hostname()]).toEqual([0, undefined]);
});

test('calledWith matches as toHaveBeenCalledWith does, and the newest wins', () => {
  expect.assertions(2);
  const mock = spy(describeAll);
  mock.calledWith(expect.stringMatching(/^x/)).mockReturnValue('x');
  mock.calledWith('xl').mockReturnValueOnce('xl');
  mock.calledWith({ tags: new Set([1]), id: expect.any(Number) }).mockReturnValue('deep');
  expect(['xl', 'xl', 'ab'].map((size) => describeAll(size))).toEqual(['xl', 'x', ['real', 'ab']]);
  const given = [[{ tags: new Set([1]), id: 1 }], [{ tags: new Set([2]), id: 1 }], ['x', 1]];
  expect(given.map((args) => describeAll(...args).length)).toEqual([4, 2, 3]);
});

test("an arrow's last undefined is no obstacle", () => {
  const mock = spy(label);
  mock.calledWith('a', undefined).mockReturnValue('set');
  expect(labels()).toEqual(['set', 'b!']);
  expect(mock).toHaveBeenCalledWith('a', undefined);
  expect(mock).not.toHaveBeenCalledWith('b', undefined);
});

test('a constructor, an accessor and a built-in', () => {
  const made = spy(Meter).mockImplementationOnce(() => ({ unit: 'fake' }));
  made.calledWith('cm').mockReturnValue({ unit: 'small' });
  const [before, { instances }] = [Meter.made, made.mock];
  const meters = [new Meter(), new Meter('cm'), new Meter('km')];
  expect(meters.map(({ unit }) => unit)).toEqual(['fake', 'small', 'km']);
  expect([instances, Meter.made - before]).toEqual([meters, 1]);
  spy(Meter.prototype, 'size', 'get').mockReturnValueOnce(7);
  spy(os, 'hostname').mockReturnValueOnce('fake');
  expect([meters[2].size, meters[2].size, host(), host()]).toEqual([7, 1, 'fake', os.hostname()]);
});

test('the clock follows a spy once that has a body', () => {
  spy(Date, 'now', { everywhere: true }).mockReturnValue(5);
  expect(new Date().getTime()).toBe(5);
});

test('the function stands for its Indirection', () => {
  const before = Object.getOwnPropertyNames(label);
  isolate(() => {
    spy(mocked, 'label');
    expect(label).not.toHaveBeenCalled();
    jest.mocked(mocked.label).mockReturnValueOnce('set');
    expect(labels()).toEqual(['set', 'b!']);
    expect(mocked.label).toHaveBeenLastCalledWith('b', '!');
    expect(mocked.label.mock.calls).toHaveLength(2);
    expect(() => expect(label).toHaveBeenCalledTimes(3)).toThrow(/3/);
  });
  expect(Object.getOwnPropertyNames(label)).toEqual(before);
  spy(os.hostname);
  host();
  expect(os.hostname).toHaveBeenCalledTimes(1);
});

test('a method that several spied objects share names the cure', () => {
  const [one, other] = [new Meter(), new Meter()];
  spy(one, 'read');
  one.read();
  expect(one.read).toHaveBeenCalledTimes(1);
  spy(other, 'read');
  expect(() => expect(one.read).toHaveBeenCalled()).toThrow('Use what spy or replace returned');
});

test("the runner's own mocks are targets too", () => {
  const mailer = { send: jest.fn(() => 'theirs') };
  const { send } = mailer;
  spy(mailer, 'send').mockReturnValueOnce('ours');
  expect([mailer.send(), mailer.send()]).toEqual(['ours', 'theirs']);
  expect(mailer.send).toHaveBeenCalledTimes(2);
  expect(send).toHaveBeenCalledTimes(1);
  const theirs = jest.spyOn(mocked, 'count').mockReturnValue(1);
  const ours = spy(mocked, 'count').mockReturnValueOnce(2);
  expect([mocked.count(), mocked.count()]).toEqual([2, 1]);
  theirs.mockRestore();
  ours.mockRestore();
  expect(mocked.count).toThrow('real');
});

test('resetAllMocks and restoreAllMocks leave a body in place', () => {
  spy(count).mockReturnValue(1);
  jest.resetAllMocks();
  jest.restoreAllMocks();
  expect(count()).toBe(1);
});

test('a body for a setting that has ended is refused', () => {
  const ended = isolate(() => spy(count));
  expect(() => ended.mockReturnValue(1)).toThrow(/src\/mocked.ts:count has been restored/);
  expect(ended.mockReset().mockClear().calls).toEqual([]);
});

test('the implementation of a spy is its real code, as `vi.when` expects', () => {
  const mock = spy(Meter.prototype, 'read');
  const unmatched = mock.getMockImplementation();
  mock.mockImplementation((...args) => (args[0] === 'known' ? 7 : unmatched(...args)));
  expect([new Meter().read('known'), new Meter().read(), mock.calls.length]).toEqual([7, 1, 2]);
  expect([unmatched.call(new Meter()), mock.calls.length]).toEqual([1, 2]);
  expect(mock.mockImplementation(unmatched).getMockImplementation()).toBe(unmatched);
});

test('a matcher takes the stand-in that a mock was passed for its function', () => {
  const each = jest.fn();
  replace(os.hostname);
  mocked.passHostname(each);
  expect(each).toHaveBeenCalledWith(os.hostname);
});

test('a copy of a patched object has a property of its own', () => {
  const source = { get: () => 'real' };
  spy(source, 'get');
  const copy = { ...source };
  replace(copy, 'get', () => 'fake');
  expect([source.get(), copy.get()]).toEqual(['real', 'fake']);
});

test("a replacement outlasts a runner's spy that was there first", () => {
  const { hostname } = os;
  const theirs = jest.spyOn(os, 'hostname');
  const ours = replace(os, 'hostname', () => 'fake');
  theirs.mockRestore();
  expect([host(), os.hostname()]).toEqual(['fake', 'fake']);
  ours.restore();
  expect(os.hostname).toBe(hostname);
});

test('what a mock has put back is forgotten with the setting', () => {
  const [real, stub] = [() => 'real', jest.fn(() => 'stub')];
  const owner = { send: stub };
  const send = () => mocked.sendBy(owner);
  isolate(() => (spy(owner, 'send'), (owner.send = real), expect(send()).toBe('real')));
  owner.send = stub;
  spy(owner, 'send');
  expect(send()).toBe('stub');
});

test('errors keep the names of their classes', () => {
  expect(NotImplementedError.name).toBe('NotImplementedError');
});

describe('an original that was saved beforehand', () => {
  test('runs the real code, and is not counted', () => {
    const { read } = Meter.prototype;
    const mock = spy(Meter.prototype, 'read').mockImplementation(function () {
      return read.call(this) + 1;
    });
    expect([new Meter().read(), mock.calls.length]).toEqual([2, 1]);
  });

  test('also after an await, while other calls come', async () => {
    const original = mocked.fetchName;
    spy(mocked, 'fetchName').mockImplementation(async (id) => {
      await null;
      return `${await original(id * 2)}!`;
    });
    expect(await Promise.all([mocked.fetchName(1), mocked.fetchName(2)])).toEqual([
      'name 2!',
      'name 4!',
    ]);
  });

  test('also where the test spies on what it has saved', () => {
    const { label: original } = mocked;
    spy(original).mockImplementation((name) => `${original(name)}!`);
    expect(label('a')).toBe('a!');
  });

  test('also for a class', () => {
    const Original = Meter;
    spy(Meter).mockImplementation(() => new Original('fixed'));
    expect(new Meter('km')).toEqual({ unit: 'fixed', serial: Meter.made });
  });

  test('code that goes on in a callback gets the implementation, under any name', () => {
    const mock = spy(mocked, 'send').mockImplementation((done) => done('busy'));
    const done = jest.fn();
    mocked.sendAll(done);
    expect([mock.calls.length, done.mock.calls]).toEqual([3, [['busy']]]);
  });

  test('with no owner, a call by the name of the function is answered', () => {
    spy(label).mockImplementation((name) => (name ? `${label(name.slice(1))}.` : ''));
    spy(mocked.within).mockImplementation((work) => `(${work()})`);
    expect(mocked.within(() => mocked.within(() => label('ab')))).toBe('((..))');
  });

  test('a call from a callback, or by the name of the function, is still answered', () => {
    spy(mocked, 'within').mockImplementation((work) => `(${work()})`);
    expect(mocked.within(() => mocked.within(() => 1))).toBe('((1))');
    spy(mocked, 'label').mockImplementation((name) =>
      name ? `${mocked.label(name.slice(1))}.` : '',
    );
    expect(label('abc')).toBe('...');
  });
});
