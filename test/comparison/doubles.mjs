// Each tool's best try at each row of the comparison of doubles in docs/moving-over.md.
export const MAKERS = {
  '`fake`': `const { fake, Behavior } = require('indirections');
    const make = (members) => fake(members), strict = make, chain = (members) => fake(members, { chain: true });
    const silent = () => fake({}, { behavior: Behavior.DefaultValue });`,
  'jest-mock-extended': `const { mock, mockDeep } = require('jest-mock-extended');
    const make = (members) => mockDeep(members), silent = () => mock();
    const strict = () => mockDeep({ fallbackMockImplementation() { throw new Error('not mocked'); } });
    const chain = (members) => { const all = mockDeep({ fallbackMockImplementation: () => all }, members); return all; };`,
};

const ROWS = {
  'A member at any depth is a mock': `const d = make(); d.a.b.c.calledWith(1).mockReturnValue(2); expect(d.a.b.c(1)).toBe(2);`,
  'A call without a body can give `undefined`': `expect(silent().a()).toBeUndefined();`,
  'Or it can throw': `expect(() => strict().a.b()).toThrow();`,
  'That error names the member': `expect(() => strict().users.remove()).toThrow('users.remove');`,
  'A call without a body can give the double itself': `expect(chain({ all: () => 1 }).where().orderBy().all()).toBe(1);`,
  'A function that is given has its calls recorded': `const d = make({ a: () => 1 }); d.a(); expect(d.a).toHaveBeenCalledTimes(1);`,
  'The object that is given stays unchanged': `const given = { a: { b: 1 } }; void make(given).c; expect(given).toEqual({ a: { b: 1 } });`,
  'It can be awaited': `const d = make(); expect((await d) === d).toBe(true);`,
  'A shared double starts each test clean': `shared.a.mockReturnValue(1); shared.a(); await later(() => expect(shared.a.mock.calls).toEqual([]));`,
  'An object with no member given has the `typeof` of one': `expect(typeof make()).toBe('object');`,
};

export function compareDoubles(project) {
  const results = Object.values(MAKERS).map((makers) => {
    const tests = Object.values(ROWS).map(
      (
        body,
        index,
      ) => `{ const shared = make(); let check; const later = (given) => (check = given);
        test('${index}', async () => { ${body} }); test('${index}', () => check?.()); }`,
    );
    project.write({ 'test/try.test.js': [makers, ...tests].join('\n') });
    const { stdout } = project.jest([
      '--config',
      '{"preset":"indirections"}',
      '--json',
      'test/try.test.js',
    ]);
    return JSON.parse(stdout).testResults[0].assertionResults;
  });
  const cell = (all, index) =>
    all.filter(({ title, status }) => title === String(index) && status === 'passed').length === 2
      ? 'yes'
      : 'no';
  return Object.keys(ROWS).map((row, index) => [row, ...results.map((all) => cell(all, index))]);
}
