import { Behavior, setDefault } from 'indirections';
import { captureLogs, fakeLogger, nullLogger } from 'indirections/logs';
import pino from 'pino';
import { charge, send, warnWith, written } from './src/loggers';

const madeInTestFile = pino({ name: 'early' }, { write() {} });
beforeEach(() => void written.splice(0));

test('pino: children, a custom level, redaction, its own level, and fields as they were', () => {
  const logs = captureLogs();
  const cart = { items: ['pen'] };
  charge(cart);
  cart.items.push('late');
  expect(logs.records).toEqual([
    {
      level: 'info',
      customLevel: 'audit',
      message: 'charged 5',
      template: 'charged %d',
      fields: { card: '[Redacted]', cart: { items: ['pen'] } },
      scopes: [{ user: 7, token: '[Redacted]' }, { step: 'pay' }],
      error: undefined,
      logger: 'billing',
      time: expect.any(Number),
    },
  ]);
  expect(written).toEqual([]);
});

test('pino: a logger of the test file keeps its first template', () => {
  const logs = captureLogs();
  const error = new TypeError('bad');
  madeInTestFile.warn('try %d', 2);
  madeInTestFile.error(error);
  logs.verifySequence([
    { template: 'try %d', message: 'try 2' },
    { message: 'bad', error },
  ]);
});

test('winston: children made earlier, its own level and format, and the error itself', () => {
  const logs = captureLogs();
  const error = new RangeError('full');
  send(error);
  const scopes = [{ batch: 1 }, { attempt: 2 }];
  expect(logs.records).toMatchObject([
    {
      level: 'debug',
      customLevel: 'http',
      message: 'sent to ann',
      template: 'sent to %s',
      scopes,
      logger: 'mailer',
    },
    { level: 'error', template: 'bounced', scopes },
    { level: 'warn', message: 'slow', scopes: [] },
  ]);
  expect(logs.records[1].error).toBe(error);
  expect(logs.latest.fields).toEqual({ ms: 900, service: 'mailer' });
  expect(written).toEqual([]);
});

test('after the capture, and outside its filters, records reach the real output', () => {
  const realWarn = console.warn;
  const logs = captureLogs({ loggers: ['mailer'] });
  charge({ items: [] });
  logs.restore();
  send(new Error('x'));
  expect([logs.records, written.length, console.warn]).toEqual([[], 4, realWarn]);
});

test('console: groups, fields and errors', () => {
  const logs = captureLogs();
  const error = new Error('gone');
  console.group('import');
  console.error('row %d', 3, { file: 'a.csv' }, error);
  console.groupEnd();
  console.assert(true, 'quiet');
  console.log('done');
  expect(logs.records).toMatchObject([
    {
      level: 'error',
      message: "row 3 { file: 'a.csv' } Error: gone",
      template: 'row %d',
      fields: { file: 'a.csv' },
      scopes: ['import'],
      error,
    },
    { level: 'info', logger: 'console', scopes: [] },
  ]);
});

test.concurrent.each([1, 2, 3])('concurrent test %i sees its own records and groups', async (n) => {
  const logs = captureLogs();
  console.group(`group ${n}`);
  await new Promise((resolve) => setTimeout(resolve, 12 - n * 3));
  madeInTestFile.info('mine %d', n);
  console.info('too');
  expect(logs.records).toMatchObject([{ message: `mine ${n}` }, { scopes: [`group ${n}`] }]);
});

test('filters apply together, and the most specific name wins', () => {
  const logs = captureLogs({
    level: 'warn',
    loggers: [{ 'db.pool': 'error', 'db*': 'debug' }, 'web'],
    filter: ({ message }) => message !== 'noise',
  });
  for (const name of ['db.query', 'db.pool', 'web', 'other']) {
    const logger = pino({ name, level: 'trace' }, { write() {} });
    for (const level of ['trace', 'debug', 'warn', 'error']) logger[level](level);
    logger.error('noise');
  }
  expect(logs.records.map(({ logger, level }) => `${logger} ${level}`)).toEqual([
    'db.query debug',
    'db.query warn',
    'db.query error',
    'db.pool error',
    'web warn',
    'web error',
  ]);
});

test("fakeLogger reads each library's manner, and nullLogger drops all", () => {
  const logger = fakeLogger('jobs');
  const error = new Error('no');
  logger.child({ job: 1 }).error({ id: 2, err: error }, 'failed %d', 3);
  logger.info('winston', { id: 4 });
  logger.log('warn', 'by level');
  logger.log('console', 5);
  expect(logger.records).toMatchObject([
    {
      logger: 'jobs',
      message: 'failed 3',
      template: 'failed %d',
      fields: { id: 2 },
      scopes: [{ job: 1 }],
      error,
    },
    { message: 'winston', fields: { id: 4 } },
    { level: 'warn', message: 'by level' },
    { level: 'info', message: 'console 5' },
  ]);
  const logs = captureLogs();
  nullLogger.child({}).error('dropped');
  expect(logs.records).toEqual([]);
});

test('a fence on pino covers the loggers that we watch', () => {
  setDefault(pino, Behavior.NotImplemented);
  expect(() => warnWith(pino({}, { write() {} }))).toThrow('was called');
});
