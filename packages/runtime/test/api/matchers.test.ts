// Each call matcher must say of an Indirection what it says of the runner's own mock.
import { replace, spy } from 'indirections';
import { echo, echoLater, echoPromise } from './src/echo';

const isVitest = 'toHaveResolved' in expect(0);
const TIMES = [[0], [1], [2], [3]];
const VALUES = [[1], [2], [undefined], [expect.any(Number)], [expect.any(Promise)]];
const NTH = [1, 2, 3].flatMap((nth) => VALUES.map((values) => [nth, ...values]));

const MATCHERS = {
  toHaveBeenCalled: [[]],
  toHaveBeenCalledTimes: TIMES,
  toHaveBeenCalledWith: VALUES,
  toHaveBeenLastCalledWith: VALUES,
  toHaveBeenNthCalledWith: NTH,
  toHaveReturned: [[]],
  toHaveReturnedTimes: TIMES,
  toHaveReturnedWith: VALUES,
  toHaveLastReturnedWith: VALUES,
  toHaveNthReturnedWith: NTH,
  ...(isVitest && {
    toHaveBeenCalledOnce: [[]],
    toHaveBeenCalledExactlyOnceWith: VALUES,
    toHaveResolved: [[]],
    toHaveResolvedTimes: TIMES,
    toHaveResolvedWith: VALUES,
    toHaveLastResolvedWith: VALUES,
    toHaveNthResolvedWith: NTH,
  }),
};

function holds(check) {
  try {
    check();
    return true;
  } catch {
    return false;
  }
}

const verdicts = (mock) =>
  Object.entries(MATCHERS).map(([name, rows]) => [
    name,
    rows.map((args) => holds(() => expect(mock)[name](...args))).join(),
  ]);

const BODIES = new Map([
  [
    echo,
    (value) => {
      if (value < 0) throw new Error();
      return value;
    },
  ],
  [echoLater, async (value) => BODIES.get(echo)(value)],
  [echoPromise, (value) => Promise.resolve(value).then(BODIES.get(echo))],
]);

describe.each([...BODIES.keys()])('%p', (target) => {
  const WAYS = { spy: () => spy(target), replace: () => replace(target, BODIES.get(target)) };
  const HISTORIES = [[], [1], [-1], [1, 2], [2, -1, 1]];

  test.each(Object.keys(WAYS).flatMap((way) => HISTORIES.map((history) => [way, history])))(
    '%s, called with %j',
    async (way, history) => {
      const [theirs, ours] = [jest.fn(BODIES.get(target)), WAYS[way]()];
      for (const value of history) {
        for (const fn of [theirs, target]) await (async () => fn(value))().catch(() => {});
      }
      expect(verdicts(ours)).toEqual(verdicts(theirs));
      expect(ours).toHaveBeenCalledTimes(history.length);
    },
  );
});

test("calls are numbered among those of the runner's mocks, however many there are", () => {
  const [before, ours, after] = [jest.fn(), spy(echo), jest.fn()];
  for (let count = 0; count < 1200; count++) [before, echo, after].forEach((fn) => fn(1));
  const [first, second, third] = [before, ours, after].map(({ mock }) => mock.invocationCallOrder);
  expect(second.map((order, at) => first[at] < order && order < third[at])).toEqual(
    Array(1200).fill(true),
  );
  if (!isVitest) return;
  expect(before).toHaveBeenCalledBefore(ours);
  expect(after).toHaveBeenCalledAfter(ours);
  expect(ours).not.toHaveBeenCalledBefore(before);
});
