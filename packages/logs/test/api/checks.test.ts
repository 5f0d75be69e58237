import { isolate } from 'indirections';
import { captureLogs, fakeLogger } from 'indirections/logs';

const error = new RangeError('too many');
let logs;
beforeEach(() => {
  logs = fakeLogger('shop');
  logs
    .child({ a: 1 })
    .child({ b: 2 })
    .warn({ cart: { size: 3, tags: ['x'] }, err: error }, 'cart %d is full', 7);
  logs.info('done');
});

test.each([
  ['is full', 1],
  [/^cart \d/g, 1],
  [(record) => record.logger === 'shop', 2],
  [{}, 2],
  [{ level: 'warn', template: 'cart %d is full' }, 1],
  [{ level: 'error' }, 0],
  [{ fields: { cart: { size: 3 } } }, 1],
  [{ fields: { cart: { tags: [] } } }, 0],
  [{ fields: { cart: { size: (size) => size > 2 } } }, 1],
  [{ fields: { cart: expect.objectContaining({ size: expect.any(Number) }) } }, 1],
  [expect.objectContaining({ message: 'done' }), 1],
  [{ scopes: [{ b: 2 }] }, 1],
  [{ scopes: [{ b: 2 }, { a: 1 }] }, 0],
  [{ scopes: [] }, 1],
  [{ error }, 1],
  [{ error: RangeError }, 1],
  [{ error: TypeError }, 0],
  [{ error: 'many' }, 1],
])('pattern %# matches the right number of records', (pattern, times) => {
  logs.verify(pattern, { times });
  expect(() => logs.verify(pattern, { times: times + 1 })).toThrow(`but ${times} did`);
});

test("a failure shows the pattern beside the records, and starts at the test's line", () => {
  const failure = (() => {
    try {
      logs.verify({ level: 'fatal' });
    } catch (thrown) {
      return thrown;
    }
  })();
  expect(failure.message).toMatch(
    /Expected:\n {2}\{ level: 'fatal' \}\n\nLogged:\n {2}1\. WARN {2}\[shop\] \{ a: 1 \} > \{ b: 2 \} > cart 7 is full/,
  );
  expect(/^ +at .*/m.exec(failure.stack)[0]).toContain('checks.test.ts');
});

test('verifySequence allows no other order, and no record missing or extra', () => {
  logs.verifySequence(['full', 'done']);
  expect(() => logs.verifySequence(['done', 'full'])).toThrow('Record 1 does not match');
  expect(() => logs.verifySequence(['full'])).toThrow('Expected 1 record, but 2 were logged');
  expect(() => logs.verifySequence(['full', 'done', 'more'])).toThrow('Expected 3 records');
});

test('latest throws once there is nothing', () => {
  expect(logs.latest.message).toBe('done');
  logs.clear();
  expect(() => logs.latest).toThrow('Nothing was logged');
});

test('waitFor finds past and future records, and times out under fake timers too', async () => {
  jest.useFakeTimers();
  const future = logs.waitFor('later');
  logs.info('later');
  expect([(await logs.waitFor('done')).level, (await future).message]).toEqual(['info', 'later']);
  await expect(logs.waitFor('never', { timeout: 5 })).rejects.toThrow(
    /within 5 ms[^]*cart 7 is full/,
  );
  jest.useRealTimers();
});

test.each([
  [() => logs.verify({ mesage: 'x' }, { times: 0 }), /Nearest: 'message'/],
  [() => logs.verify({ level: 'warning' }, { times: 0 }), /not a level/],
  [() => logs.verify('x', { times: -1 }), /whole number/],
  [() => logs.verify('x', 0), /options of verify/],
  [() => captureLogs({ levels: 'warn' }), /Nearest: 'level'/],
  [() => captureLogs({ print: true }), /`print` must be/],
])('mistake %# is refused', (attempt, message) => expect(attempt).toThrow(message));

describe('failOn', () => {
  const guarded = (work) => () =>
    isolate(() => work(captureLogs({ failOn: 'warn', print: 'never' })));

  test('a record that no check has matched fails its context, also after a clear', () => {
    const run = guarded((logs) => {
      console.info('fine');
      console.warn('low');
      console.error('broken');
      logs.verify('low');
      logs.verify('other', { times: 0 });
      logs.clear();
    });
    expect(run).toThrow(/above:\n +1\. ERROR \[console\] broken\nIf it is expected/);
  });

  test.each([
    ['verify', (logs) => logs.verify({ level: 'warn' })],
    ['verifySequence', (logs) => logs.verifySequence(['low'])],
    ['waitFor', (logs) => void logs.waitFor('low')],
  ])('%s on another capture counts', (_, check) => {
    const run = guarded(() => {
      const inner = captureLogs();
      console.warn('low');
      check(inner);
    });
    expect(run).not.toThrow();
  });

  test('a wrong level is refused', () => {
    expect(() => captureLogs({ failOn: 'warning' })).toThrow('is not a level');
  });
});
