// The runner's own mock function is the oracle. This file runs under Jest and under Vitest.
import fc from 'fast-check';
import { isolate, spy } from 'indirections';
import { firstValueFrom, map, of } from 'rxjs';
import { applyWith, callWith, describeAll, priceOf, shop, within } from './src/mocked';

const real = (...args) => ['real', ...args];
const BODIES = [
  (value) => value * 2,
  function () {
    return this;
  },
  (value) => {
    throw value;
  },
];

const SETTERS = ['mockReturnValue', 'mockResolvedValue', 'mockRejectedValue'];
const small = fc.nat(2);
const step = fc.oneof(
  { weight: 6, arbitrary: fc.tuple(fc.constant('call'), fc.array(small, { maxLength: 2 })) },
  {
    weight: 3,
    arbitrary: fc.tuple(
      fc.constantFrom(...SETTERS, ...SETTERS.map((name) => `${name}Once`)),
      small,
    ),
  },
  fc.tuple(
    fc.constantFrom('mockImplementation', 'mockImplementationOnce'),
    fc.constantFrom(...BODIES),
  ),
  fc.tuple(
    fc.constantFrom(
      'mockReturnThis',
      'mockClear',
      'mockReset',
      'clearAllMocks',
      'withImplementation',
      'look',
    ),
  ),
);

async function outcomeOf(call) {
  try {
    const result = call();
    return result instanceof Promise
      ? ['later', await result.catch((error) => ['rejected', error])]
      : ['returned', result];
  } catch (error) {
    return ['threw', error];
  }
}

const stateOf = ({ mock }) => ({
  calls: mock.calls,
  lastCall: mock.lastCall,
  contexts: mock.contexts,
  instances: mock.instances,
  results: mock.results.map(({ type, value }) => [type, value instanceof Promise || value]),
  numbered: mock.invocationCallOrder.length,
});

test('any sequence of mock methods and calls goes as on the runner’s own mock', async () => {
  const property = fc.asyncProperty(fc.array(step, { maxLength: 30, size: 'max' }), (steps) =>
    isolate(async () => {
      const [theirs, ours] = [jest.fn(real), spy(describeAll)];
      const receiver = { is: 'receiver' };
      for (const [name, given] of steps) {
        const seen = [];
        if (name === 'clearAllMocks') jest.clearAllMocks();
        else if (name === 'look') expect(stateOf(ours)).toEqual(stateOf(theirs));
        else {
          for (const [mock, fn] of [
            [theirs, theirs],
            [ours, describeAll],
          ]) {
            if (name === 'call') seen.push(await outcomeOf(() => fn.apply(receiver, given)));
            else if (name === 'withImplementation')
              mock[name](BODIES[0], () => void seen.push(fn(4)));
            else seen.push(mock[name](given) === mock);
          }
        }
        // Jest forgets the first body too, where a spy goes back to the real code.
        if (name === 'mockReset') theirs.mockImplementation(real);
        expect(seen[1]).toEqual(seen[0]);
      }
      expect(stateOf(ours)).toEqual(stateOf(theirs));
      if (theirs.mock.settledResults)
        expect(ours.mock.settledResults).toEqual(theirs.mock.settledResults);
      expect(ours.calls.map(({ args }) => args)).toEqual(theirs.mock.calls);
    }),
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

const helper = (fn, n) => fn(n);

/** Each gets the saved original, and the owner that the spy is on. */
const FORMS = {
  value: () => (n) => -n,
  direct: (original) => (n) => original(n + 1),
  call: (original) => (n) => original.call(undefined, n),
  reflect: (original) => (n) => Reflect.apply(original, undefined, [n]),
  bound: (original) => (n) => original.bind(undefined, n)(),
  map: (original) => (n) => [n].map((each) => original(each)).concat([n].map(original)),
  helper: (original) => (n) => helper(original, n),
  projectHelper: (original) => (n) => callWith(original, n + 1),
  projectApply: (original) => (n) => applyWith(original, [n]),
  insideProject: (original) => (n) => within(() => original(n)),
  library: (original) => (n) => firstValueFrom(of(n).pipe(map(original))),
  afterAwait: (original) => async (n) => (await null, helper(original, n)),
  then: (original) => (n) => Promise.resolve(n).then(original),
  timer: (original) => (n) => new Promise((resolve) => setTimeout(() => resolve(original(n)))),
  anew: (original, owner) => (n) => (n > 0 ? [owner.price(n - 1)] : original(n)),
  anewByProject: (original) => (n) => (n > 0 ? [priceOf(n - 1)] : original(n)),
};

test('an implementation that calls the saved original goes as under the runner’s spyOn', async () => {
  const settled = async (value) => (Array.isArray(value) ? Promise.all(value.map(settled)) : value);
  const form = fc.constantFrom(...Object.keys(FORMS));
  const setter = fc.tuple(fc.constantFrom('mockImplementation', 'mockImplementationOnce'), form);
  async function run(spyOn, setters, calls) {
    const original = shop.price;
    const mock = spyOn(shop, 'price');
    for (const [method, name] of setters) mock[method](FORMS[name](original, shop));
    // They overlap, where an implementation is async.
    const results = await settled(
      calls.map(([isByProject, n]) => (isByProject ? priceOf(n) : shop.price(n))),
    );
    const seen = [...mock.mock.calls];
    mock.mockRestore();
    expect(shop.price).toBe(original);
    return { results, seen };
  }
  const calls = fc.array(fc.tuple(fc.boolean(), small), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(fc.array(setter, { maxLength: 4 }), calls, async (...given) => {
    expect(await run(spy, ...given)).toEqual(await run(jest.spyOn, ...given));
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
