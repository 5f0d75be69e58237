import fc from 'fast-check';
import 'reflect-metadata';
import { ConsoleLogger, Logger } from '@nestjs/common';
import debug from 'debug';
import { isolate } from 'indirections';
import { captureLogs } from 'indirections/logs';
import { Writable } from 'node:stream';
import pino from 'pino';
import winston from 'winston';

const { combine, errors, json, printf } = winston.format;
const written = [];
const stream = new Writable({ write: (line, _, done) => (written.push(String(line)), done()) });
const withFormat = (format) =>
  winston.createLogger({ format, transports: [new winston.transports.Stream({ stream })] });
beforeEach(() => void written.splice(0));

class Money {
  currency = 'EUR';
  #cents = 5;
  toJSON() {
    return this.#cents;
  }
}

describe('winston', () => {
  test('a value whose toJSON reads a private field', () => {
    const logs = captureLogs();
    withFormat(json()).info('paid', { amount: new Money() });
    expect(JSON.stringify(logs.latest.fields)).toBe('{"amount":5}');
  });

  test('a format that reads the stack', () => {
    const logs = captureLogs();
    const error = new Error('down');
    withFormat(
      combine(
        errors({ stack: true }),
        printf(({ stack }) => stack.trim()),
      ),
    ).error(error);
    expect(logs.latest).toMatchObject({ level: 'error', message: 'down', error });
  });

  test.each([
    [['GET /caf%d0%b5', { status: 200 }], 'GET /caf%d0%b5'],
    [['GET /caf%c3%a9 took %dms', 5], 'GET /caf%c3%a9 took 5ms'],
  ])('an escape in a URL is no placeholder: %j', (args, message) => {
    const logs = captureLogs();
    withFormat(json()).info(...args);
    expect(logs.latest.message).toBe(message);
  });

  test.each([
    [['took %dms', 5], 'took 5ms'],
    [['%s has %j', 'Ann', { id: 1 }], 'Ann has {"id":1}'],
    [['%d%% of %s', 5, 'it', { id: 1 }], '5% of it'],
    [['100%done in %dms', 5], '100%done in 5ms'],
    [['50%off', { id: 1 }], '50%off'],
    [['LIKE %smith%', { rows: 1 }], 'LIKE %smith%'],
    [['at %d', 'noon'], 'at %d'],
    [['5%% more', { id: 1 }], '5%% more'],
  ])('without splat, a placeholder is filled where its argument fits: %j', (args, message) => {
    const logs = captureLogs();
    withFormat(json()).info(...args);
    expect(logs.latest.message).toBe(message);
  });

  test('on generated calls, a message is what the real logger writes', () => {
    const { splat, errors, simple, combine } = winston.format;
    const written = (format, args) => {
      let message;
      const log = (info, done) => ((message = info.message), done());
      winston.createLogger({ format, transports: new winston.Transport({ log }) }).info(...args);
      return message;
    };
    const captured = (format, args) =>
      isolate(() => {
        const logs = captureLogs({ print: 'never' });
        withFormat(format).info(...args);
        return logs.latest.message;
      });
    const prose = fc.constantFrom(
      'plain',
      '100%done',
      '50%off',
      '%smith',
      '/a%d0%b5',
      '5 % more',
      '%c',
      '%d',
    );
    const fitting = fc.oneof(
      fc.tuple(fc.constantFrom('%d', '%dms', '%i', '%f', '%s'), fc.nat(99)),
      fc.tuple(fc.constantFrom('%s', '"%s"'), fc.constantFrom('text', '%d', true, null)),
      fc.tuple(
        fc.constantFrom('%j', '%o', '%O'),
        fc.record({ id: fc.nat(9) }, { noNullPrototype: true }),
      ),
    );
    const formats = fc.constantFrom(json(), simple(), errors(), splat(), combine(splat(), json()));
    const metas = fc.array(fc.record({ id: fc.nat(9) }, { noNullPrototype: true }), {
      maxLength: 2,
    });
    const some = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
    const asWritten = fc.property(formats, some(prose), metas, (format, words, values) => {
      const args = [words.join(' '), ...values];
      expect(captured(format, args)).toBe(written(format, args));
    });
    const asWithSplat = fc.property(formats, some(fitting), (format, pairs) => {
      const args = [pairs.map(([text]) => text).join(' '), ...pairs.map(([, value]) => value)];
      expect(captured(format, args)).toBe(written(splat(), args));
    });
    for (const property of [asWritten, asWithSplat]) fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test('a binding that the format masks or drops shows nowhere', () => {
    const mask = winston.format((info) => ({ ...info, token: '***', key: undefined }));
    const logs = captureLogs();
    withFormat(mask()).child({ token: 'hush', key: 'hush', id: 1 }).info('in');
    expect(logs.latest.scopes).toEqual([{ token: '***', id: 1 }]);
    expect(JSON.stringify(logs.records)).not.toContain('hush');
  });

  test('the format runs once for a record that is passed over', async () => {
    let count = 0;
    captureLogs({ level: 'error' });
    withFormat(printf(() => `line ${++count}`)).info('in');
    await new Promise(setImmediate);
    expect(written).toEqual(['line 1\n']);
  });
});

describe('pino', () => {
  test('a mixin sees the logger itself, once for each record', () => {
    const logs = captureLogs({ level: 'warn' });
    const mixin = jest.fn((_, __, logger) => ({ owner: logger.bindings().job }));
    const child = pino({ mixin }, stream).child({ job: 7 });
    child.warn('taken');
    child.info('passed over');
    expect(logs.latest.fields).toEqual({ owner: 7 });
    expect(mixin.mock.calls.map((args) => args[2] === child)).toEqual([true, true]);
    expect(written.map((line) => JSON.parse(line).msg)).toEqual(['passed over']);
  });

  test.each([
    [(line) => `app: ${line.replaceAll('hush', '***')}`, '***'],
    [() => 'no JSON', 'hush'],
  ])('a streamWrite hook (%#)', (streamWrite, hooked) => {
    const logs = captureLogs();
    pino({ hooks: { streamWrite } }, stream).child({ key: 'hush' }).info({ token: 'hush' }, 'in');
    // pino 8 has no such hook, and writes the line as it is.
    const token = pino.version.startsWith('8.') ? 'hush' : hooked;
    expect(logs.latest).toMatchObject({
      message: 'in',
      fields: { token },
      scopes: [{ key: token }],
    });
  });
});

describe('console', () => {
  test('a spy beneath the capture still sees the call', () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const logs = captureLogs();
    console.warn('late');
    expect(console.warn).toHaveBeenCalledWith('late');
    expect(logs.latest.message).toBe('late');
    warn.mockRestore();
  });

  test('a method that is a getter, and a field that is one', () => {
    const own = Object.getOwnPropertyDescriptor(console, 'info');
    const { info } = console;
    const accessor = { get: () => info, set: undefined, configurable: true, enumerable: true };
    Object.defineProperty(console, 'info', accessor);
    const logs = captureLogs();
    console.info('in', {
      get broken() {
        throw new Error('read');
      },
    });
    logs.restore();
    expect(Object.getOwnPropertyDescriptor(console, 'info')).toEqual(accessor);
    if (own) Object.defineProperty(console, 'info', own);
    else delete console.info;
    expect(logs.latest.message).toBe('in { broken: [Getter] }');
  });
});

test("a filter's error fails the context, and not the code that logs", () => {
  const context = isolate();
  captureLogs({ filter: (record) => record.fields.user.name });
  pino({}, stream).info('in');
  expect(written).toHaveLength(1);
  expect(() => context.restore()).toThrow(/reading 'name'/);
});

describe('also', () => {
  test("Nest's Logger in each of its forms", () => {
    const logs = captureLogs({ also: ['nest'] });
    const error = new Error('down');
    new Logger('Orders').warn('late by 100%d', { id: 1 });
    new Logger().verbose('quiet', 'Mail');
    Logger.error('failed', error.stack, 'Boot');
    new Logger('Orders').error(error);
    new ConsoleLogger('Own', { logLevels: ['error'] }).log('held back');
    logs.verifySequence([
      { level: 'warn', logger: 'Orders', message: /^late by 100%d$/, fields: { id: 1 } },
      { level: 'trace', customLevel: 'verbose', logger: 'Mail', message: /^quiet$/ },
      { level: 'error', logger: 'Boot', message: /^failed$/, fields: { stack: error.stack } },
      { level: 'error', message: 'down', error },
    ]);
  });

  test('debug, which is off again afterwards', () => {
    const log = Object.assign(debug('orders:db'), { log: jest.fn() });
    expect(log.enabled).toBeFalsy();
    const [plain, logs] = [captureLogs(), captureLogs({ also: ['debug'], loggers: ['orders:*'] })];
    log('took %d ms for %o', 5, { id: 1 });
    Object.assign(debug('other'), { log: log.log })('passed over');
    expect(logs.records).toMatchObject([
      {
        level: 'debug',
        logger: 'orders:db',
        message: 'took 5 ms for { id: 1 }',
        template: 'took %d ms for %o',
      },
    ]);
    [plain, logs].forEach((each) => each.restore());
    expect([plain.records, log.enabled, log.log.mock.calls]).toEqual([[], false, []]);
  });

  test('an unknown source is refused', () => {
    expect(() => captureLogs({ also: ['bunyan'] })).toThrow("a list of 'nest' and 'debug'");
  });
});
