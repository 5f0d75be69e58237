// Guarded and plain copies of the same code, side by side in one Jest realm.
import { appendFileSync } from 'node:fs';
import { isolate, replace } from 'indirections';
import sinon from 'sinon';
import { spy as tinyspy } from 'tinyspy';
import { compare, interleave, timed } from '../measure.cjs';
import * as plainTiny from '../plain/tiny';
import * as plainZod from '../plain/zod/v4';
import * as guardedZod from '../src/v4';
import * as guardedTiny from './src/tiny';

const report = (row) => appendFileSync('rows.txt', `${row}\n`);
const ROUNDS = { rounds: 21, warmUp: 5 };

function parsingWith({ z }) {
  const line = z.object({
    sku: z.string().min(3),
    count: z.number().int().positive(),
    note: z.string().optional(),
  });
  const order = z.object({
    id: z.uuid(),
    email: z.email(),
    state: z.enum(['new', 'paid']),
    lines: z.array(line),
    payment: z.union([z.object({ card: z.string() }), z.object({ iban: z.string().trim() })]),
    tags: z.record(z.string(), z.boolean()),
  });
  const good = {
    id: '123e4567-e89b-42d3-a456-426614174000',
    email: 'ann@example.com',
    state: 'paid',
    lines: Array.from({ length: 8 }, (_, n) => ({ sku: `sku-${n}`, count: n + 1 })),
    payment: { iban: ' PL61 ' },
    tags: { gift: true },
  };
  const bad = { ...good, email: 'no', lines: [{ sku: '', count: 0 }] };
  expect([order.safeParse(good).success, order.safeParse(bad).success]).toEqual([true, false]);
  return () => {
    for (let n = 0; n < 2000; n++) order.safeParse(n % 10 === 0 ? bad : good);
  };
}

function measurePair(work, runGuarded, runPlain, options) {
  const { guarded, plain } = interleave(
    { guarded: () => timed(runGuarded), plain: () => timed(runPlain) },
    ROUNDS,
  );
  report(compare(work, guarded, plain, options));
}

test('zod', () => {
  const [guarded, plain] = [guardedZod, plainZod].map(parsingWith);
  measurePair('zod parsing with idle guards, against none', guarded, plain);
  // In the file with the most calls, so that its other guards have to ask.
  const unrelated = replace('src/v4/core/util.ts:randomString', () => '');
  measurePair('the same while an unrelated function is replaced', guarded, plain);
  expect(unrelated).not.toHaveBeenCalled();
});

test('the worst cases', () => {
  const each = (work, name, times) =>
    measurePair(
      work,
      () => guardedTiny[name](times),
      () => plainTiny[name](times),
      { unit: 'ns', per: times / 1e6 },
    );
  expect(guardedTiny.callTiny(10)).toBe(plainTiny.callTiny(10));
  each('a one-line function in a hot loop, idle', 'callTiny', 5e6);
  each('making and calling a named closure, idle', 'makeClosures', 2e5);
  replace(guardedTiny.neighbour, () => 2);
  each('the one-line function, beside a replaced one', 'callTiny', 5e6);
});

test('a replaced, recorded call', () => {
  const calls = 20_000;
  const body = (a, b) => a - b;
  const calling = (fn) => {
    // Or each would pay for collecting the records of the one before.
    globalThis.gc();
    return timed(() => {
      for (let n = 0; n < calls; n++) fn(n, 1);
    });
  };
  const ours = () => {
    const context = isolate();
    const seen = replace(guardedTiny.add, body);
    const time = calling(guardedTiny.add);
    expect(seen.calls).toHaveLength(calls);
    context.restore();
    return time;
  };
  const samples = interleave(
    { ours, 'jest.fn': () => calling(jest.fn(body)), tinyspy: () => calling(tinyspy(body)) },
    ROUNDS,
  );
  const options = { unit: 'ns', per: calls / 1e6 };
  report(
    compare(
      'a replaced, recorded call, against jest.fn',
      samples.ours,
      samples['jest.fn'],
      options,
    ),
  );
  report(compare('the same, against tinyspy', samples.ours, samples.tinyspy, options));
  const slow = interleave(
    { ours, sinon: () => calling(sinon.createSandbox().spy(body)) },
    { rounds: 3 },
  );
  report(compare('the same, against Sinon', slow.ours, slow.sinon, options));
});
