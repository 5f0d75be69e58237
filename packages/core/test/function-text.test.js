// function-text.ts takes back what guard-text.ts writes. These two tests tie them together.
import { runInNewContext } from 'node:vm';
import { realm, WRITERS } from '../../../test/support/engines.cjs';
import { textOf } from '../src/edits';
import { GuardText } from '../src/guard-text';
import { cases } from './unchanged-cases.js';

const text = new GuardText('a.js', '');

/** How `source` prints in a realm where a file with guards has loaded. */
function shown(source) {
  const { load, evaluate } = realm('swc', 'export function f() {}');
  load();
  return evaluate(`String(${source})`);
}

const combinations = (lists) =>
  lists.reduce((all, list) => all.flatMap((start) => list.map((item) => [...start, item])), [[]]);

test('every form of guard is taken back, and so is what it adds to a parameter list', () => {
  const forms = combinations([
    ['function', 'async function', 'function*', 'async function*'],
    [undefined, text.name('self0'), 'this'],
    [undefined, 'this'],
    ['arguments', `[a, ...${text.name('e')}]`],
    [undefined, 'new.target', text.privateAccess('#a', 'get'), text.privateAccess('#a', 'set')],
  ]);
  const written = forms.map(([kind]) => `class { #a; m = ${kind} (a) { return a.result(); } }`);
  const guarded = forms.map(([kind, home, receiver, args, extra]) => {
    const traits = { async: kind.startsWith('async'), generator: kind.endsWith('*') };
    const guard = textOf(text.guard({ index: 12, home, receiver, args, extra }, traits));
    const rest = args === 'arguments' ? '' : `, ...${text.name('e')}`;
    return `class { #a; m = ${kind} (a${rest}) { ${guard} return a.result(); } }`;
  });
  expect(shown(`[${guarded}]`)).toBe(runInNewContext(`String([${written}])`));

  const guard = text.guard(
    { index: 0, home: undefined, receiver: undefined, args: 'arguments' },
    {},
  );
  for (const isCounted of [true, false])
    expect(
      shown(`class extends Object {${textOf(text.addedConstructor(guard, true, isCounted))}}`),
    ).toBe('class extends Object {}');

  const name = text.patternName([
    { key: 'a', isShorthand: true },
    { key: 'b', isShorthand: false },
  ]);
  expect(shown(`function (${name}) { ${textOf(guard)} }`)).toMatch(
    /^function \(\{ a, b: \w+ \}\) \{ \}$/,
  );
});

test.each(WRITERS)(
  'as %s prints them, no guard shows in any function of the shared cases',
  (engine) => {
    let seen = 0;
    for (const { name, source, ...setting } of cases) {
      const { load, evaluate } = realm(engine, source, setting);
      load();
      const texts = evaluate(
        '[...__indirections__.waiting.values()][0].sites.flatMap(({ value }) => (value ? String(value) : []))',
      );
      seen += texts.length;
      expect([name, texts.filter((each) => /_h\w+\.result\(|\.\.\._e\d\w+\)/.test(each))]).toEqual([
        name,
        [],
      ]);
    }
    expect(seen).toBeGreaterThan(cases.length);
  },
);

test.each([
  ['a comment after the last comma', (rest) => `(a, b, ${rest} // last\n)`, '(a, b // last\n)'],
  ["Babel's comment for Istanbul", (rest) => `(a,\n/* istanbul ignore next */\n${rest})`, '(a)'],
])('the added rest parameter is taken back beside %s', (_, listWith, expected) => {
  const call = { index: 0, home: undefined, receiver: undefined, args: 'arguments' };
  const source = `function ${listWith(`...${text.name('e')}`)} { ${textOf(text.guard(call, {}))} }`;
  expect(shown(source)).toBe(`function ${expected} { }`);
});
