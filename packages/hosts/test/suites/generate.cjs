// Random test suites, as data. The same seed gives the same suite.
const fc = require('fast-check');

const weighted = (weights) =>
  fc.oneof(
    ...Object.entries(weights).map(([value, weight]) => ({
      arbitrary: fc.constant(value),
      weight,
    })),
  );
const rarely = (oneIn) => fc.nat(oneIn * 100 - 1).map((n) => n % oneIn === 1);

const hook = fc.record({
  type: fc.constantFrom('beforeAll', 'beforeEach', 'afterEach', 'afterAll'),
  does: weighted({ pass: 8, wait: 5, fail: 1, skip: 1 }),
  sets: rarely(3),
});

const test = fc.record({
  mode: weighted({ plain: 12, skip: 2, todo: 1, only: 1 }),
  does: weighted({ pass: 6, wait: 5, fail: 2, flake: 2, hang: 1, skip: 1 }),
  concurrent: rarely(5),
  sets: rarely(3),
});

const blockOf = (depth) =>
  fc.record({
    mode: weighted({ plain: 10, skip: 2, only: 1 }),
    concurrent: rarely(6),
    hooks: fc.array(hook, { maxLength: 3 }),
    children: fc.array(depth > 0 ? fc.oneof(test, blockOf(depth - 1)) : test, { maxLength: 4 }),
  });

const suite = fc.record({
  files: fc.array(blockOf(2), { minLength: 4, maxLength: 6 }),
  options: fc.record({
    hasOnly: rarely(4),
    filter: fc.option(fc.constantFrom('[0-4]$', '[13579]$', 'block'), { freq: 2 }),
    filters: rarely(3),
    retries: fc.constantFrom(0, 0, 2),
    bail: rarely(5),
    shuffle: fc.option(fc.integer({ min: 1, max: 999 }), { freq: 2 }),
    variant: fc.nat(11),
  }),
});

/** Each part gets a number, and knows the hooks that are around it. */
exports.generate = (seed) => {
  const [{ files, options }] = fc.sample(suite, { seed, numRuns: 1, unbiased: true });
  const parts = [];
  const number = (node, file, around, isRoot) => {
    const mode = node.mode === 'only' && !options.hasOnly ? 'plain' : node.mode;
    const numbered = { ...node, mode, file, around, isRoot, id: parts.length };
    parts.push(numbered);
    if (!node.children) return numbered;
    numbered.hooks = node.hooks.map((each) => number(each, file, around, isRoot));
    const inside = [...around, ...numbered.hooks.map(({ id }) => id)];
    numbered.children = node.children.map((each) => number(each, file, inside, false));
    return numbered;
  };
  return {
    files: files.map((root, file) => number(root, file, [], true)),
    parts,
    options: { ...options, filter: options.filters ? options.filter : null },
  };
};
