import { captureLogs } from 'indirections/logs';
import { refuse } from './src/orders-log';

test('a private logger made before the capture', () => {
  const logs = captureLogs();
  refuse(42);
  expect(logs.records).toMatchObject([
    {
      level: 'error',
      logger: 'orders',
      message: 'order 42 has no items',
      template: 'order %d has no items',
      fields: { id: 42 },
      scopes: [{ request: 'r1' }],
    },
    { level: 'warn', message: 'refused 42' },
  ]);
  expect(logs.records[0].error).toBeInstanceOf(RangeError);
  logs.verifySequence([{ level: 'error' }, { message: 'refused' }]);
});

test('a failed check shows what was logged', () => {
  const logs = captureLogs({ filter: (record) => record.level === 'error' });
  refuse(7);
  expect(() => logs.verify({ level: 'warn' })).toThrow(/order 7 has no items/);
});
