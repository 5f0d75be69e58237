// It passes without a database. To record again: node create-database.cjs, then jest -u.
import { replay } from 'indirections/replay';
import { salesReport } from '../src/report';

beforeEach(() => void replay('src/db/**', { except: ['src/db/model.ts'] }));

test('the best customer comes first', async () => {
  expect(await salesReport('2024-03')).toEqual([
    'Grace: 40.00, last on day 9',
    'Ada: 20.00, last on day 30',
  ]);
});

test('an order outlives its customer', async () => {
  expect(await salesReport('2024-04')).toEqual(['(deleted): 1.00, last on day 1']);
});
