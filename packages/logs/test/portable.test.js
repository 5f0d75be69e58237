import util from 'node:util';
import fc from 'fast-check';
import { format, isDeepStrictEqual } from '../src/portable';

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      'a',
      "it's",
      '"\n\\',
      '12px',
      1,
      -0,
      2.5,
      3n,
      true,
      null,
      undefined,
      /x/g,
      new Date(0),
    ),
    fc.array(tie('value'), { maxLength: 2 }),
    fc.array(tie('value'), { maxLength: 2 }).map((items) => new Set(items)),
    tie('value').map((item) => new Map([['key', item]])),
    fc.dictionary(fc.constantFrom('id', 'a-b'), tie('value'), { noNullPrototype: true }),
  ),
}));

test('a browser renders a message as Node does', () => {
  const first = fc.constantFrom('plain', '%s', '%d %i', '%f%%', '%c%s', '%O and', 7, { id: 1 });
  const property = fc.property(first, fc.array(value, { maxLength: 3 }), (text, rest) => {
    // Under Jest, Node takes a Date or a RegExp of this realm for a class of the user's.
    fc.pre(!String(text).includes('%s') || rest.every((each) => typeof each !== 'object'));
    expect(format([text, ...rest])).toBe(
      util.formatWithOptions({ breakLength: Infinity, compact: true }, text, ...rest),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('and compares values as Node does', () => {
  const property = fc.property(fc.clone(value, 2), value, ([one, twin], other) => {
    expect(isDeepStrictEqual(one, twin)).toBe(true);
    expect(isDeepStrictEqual(one, other)).toBe(util.isDeepStrictEqual(one, other));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
