// What other code can learn of a function from its tree or its text.
import * as babel from '@babel/core';
import { realm, root, WRITERS } from '../../../test/support/engines.cjs';

const SOURCE = `import { css } from 'styles';
  const COLOUR = 'red';
  export const Title = css(({ size }) => size, { colour: COLOUR });
  export class Cart extends Object { items = css.list(); add(item = css()) { return this.items?.push(item); } }`;

function seenBy(plugins, targets) {
  const seen = [];
  const reader = () => ({
    visitor: {
      'CallExpression|OptionalCallExpression|Function|VariableDeclaration'(path) {
        if (path.node.loc) seen.push(String(path));
      },
      ObjectProperty(path) {
        if (!path.node.loc || path.node.isSeen) return;
        path.node.isSeen = true;
        seen.push(path.get('value').evaluate().value);
      },
    },
  });
  const { code } = babel.transformSync(SOURCE, {
    filename: `${root}/src/a.js`,
    configFile: false,
    plugins: plugins(reader),
    presets: [[require('@babel/preset-env'), { targets }]],
  });
  return { seen, hasGuards: code.includes('indirections') };
}

const OURS = [require('indirections/babel'), { root, enabled: true }];

describe.each([{ node: '20' }, 'ie 11'])('compiling for %j', (targets) => {
  test.each([
    ['before', (reader) => [reader, OURS]],
    ['after', (reader) => [OURS, reader]],
  ])("a Babel plugin listed %s ours sees the user's code alone", (_, plugins) => {
    const plain = seenBy((reader) => [reader], targets);
    expect(plain.seen).toContain('red');
    expect(seenBy(plugins, targets)).toEqual({ seen: plain.seen, hasGuards: true });
  });
});

describe.each(WRITERS)('on %s, toString shows', (engine) => {
  const textOf = (source) => {
    const { load, evaluate } = realm(engine, `exports.value = ${source}`, { file: 'src/a.js' });
    return [String(load().value).replace(/\s+/g, ' '), evaluate];
  };

  test.each([
    ['(db, logger) => db', /^\(db, logger\) ?=>/],
    ['() => 1', /^\(\) ?=>/],
    [
      'async ({ task, page }, provide) => provide(task)',
      /^async \(\{ task, page \}, provide\) ?=>/,
    ],
    ['function ({}, use) { use(); }', /^function ?\(\{\}, use\)/],
    ['class extends Object { m() {} }', /^class (?:\w+ )?extends Object \{ ?m\(\)/],
  ])('the parameters of %s', (source, expected) => {
    expect(textOf(source)[0]).toMatch(expected);
  });

  test('text that still runs elsewhere', () => {
    const [text] = textOf('({ a, b: c, d = 4 }, e) => [a, c, d, e].join()');
    expect(require('node:vm').runInNewContext(`(${text})({ a: 1, b: 2 }, 5)`)).toBe('1,2,4,5');
  });

  test('the same for two functions that are written alike', () => {
    const [text] = textOf('[() => 1, () => 1].map(String).reduce((a, b) => a === b)');
    expect(text).toBe('true');
  });

  test('itself as a built-in', () => {
    const [, evaluate] = textOf('() => 1');
    expect(evaluate('String(Function.prototype.toString)')).toBe(
      'function toString() { [native code] }',
    );
  });
});

test('inside the function that UMD puts around a file, calls are still routed', () => {
  const { code } = babel.transformSync('export const round = (n) => Math.round(n);', {
    filename: `${root}/src/a.js`,
    configFile: false,
    plugins: [OURS],
    presets: [[require('@babel/preset-env'), { targets: { node: '20' }, modules: 'umd' }]],
    caller: { name: 'test', supportsDynamicImport: true },
  });
  const { api, evaluate } = realm('babel', '');
  evaluate(code);
  api.replace(evaluate('Math.round'), () => 7);
  expect(evaluate('a.round(1)')).toBe(7);
});
