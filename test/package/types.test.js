import { readdirSync, readFileSync } from 'node:fs';
import { checkout, Project } from '../support/project.cjs';

const TSC = ['node_modules/typescript/bin/tsc', '--noEmit'];
const tsconfig = (more) => ({
  compilerOptions: {
    strict: true,
    module: 'nodenext',
    target: 'esnext',
    types: ['node', 'jest'],
    skipLibCheck: true,
    ...more,
  },
});

test.each(['module', 'commonjs'])(
  'in a %s project, right uses compile and wrong ones do not',
  (type) => {
    const project = new Project({ 'package.json': { type }, 'tsconfig.json': tsconfig() })
      .copy('test/package/types')
      .link();
    expect(project.node(TSC).output).toBe('');
  },
);

test('the declarations compile on their own, without Node types or disposables', () => {
  const project = new Project({
    'tsconfig.json': tsconfig({ types: [], target: 'es2020', skipLibCheck: false }),
    'a.ts':
      "import { isolate } from 'indirections'; import 'indirections/logs'; import 'indirections/babel'; isolate().restore();",
  }).link();
  expect(project.node(TSC).output).toBe('');
});

test('with the file that `types` writes, ids and their bodies are checked', () => {
  const project = new Project({
    'tsconfig.json': tsconfig({ skipLibCheck: false, types: [] }),
    'src/model.ts': 'export interface Item { price: number }',
    'src/legacy.js': 'function old(a) {}',
    'src/cart.ts': `import type { Item } from './model';
      export type Money = number; interface Secret { code: string } class Local {}
      export const LIMIT = 3; let count = 0;
      export function inferred(items: Item[]) { return items.length + count; }
      function hidden(item: Item, { code }: Secret, money: Money = 1, ...more: string[]): Promise<Money> { throw 1; }
      function generic<T>(value: T, local: Local, same: typeof count): T[] { return [value]; }
      const debounce = (fn: (text: string) => number) => () => {};
      export const later = debounce((text: string): number => 1);
      export const api = { list: () => ['a'] };
      export class Cart<T> { constructor(readonly owner: string) {} add(item: Item) { return 1; } private check(n: number): boolean { return true; }
        get size(): number { return 1; } #round(n: number): number { return n; } static { } }`,
    'a.test.ts': `import { Behavior, replace, replaceValue, reveal, setDefault, spy, wrap } from 'indirections';
      replace('src/cart.ts:inferred', (items) => items[0].price);
      replace('src/cart.ts:hidden', async (item, { code }, money = 0, ...more) => item.price + code.length + money + more.length);
      replace('src/cart.ts:generic', (value) => [value]);
      replace('src/cart.ts:later', (text) => text.length);
      replace('src/cart.ts:Cart.add', (item) => item.price);
      wrap('src/cart.ts:Cart.constructor', (original, owner) => original(owner.trim()));
      replace('src/legacy.js:old', (a) => a);
      replaceValue('src/cart.ts:LIMIT', 4); replaceValue('src/cart.ts:count', 4); reveal('src/cart.ts:hidden');
      setDefault(['src/**', 'src/cart.ts', 'src/cart.ts:Cart.*', 'src/cart.ts:hidden'], Behavior.DefaultValue);
      ${[
        "spy('src/cart.ts:hiden')",
        "setDefault('src/cart.ts:hiden', Behavior.DefaultValue)",
        "reveal('src/cart.ts:cont')",
        "replaceValue('src/cart.ts:LIMIT', 'four')",
        ...[
          'inferred',
          'hidden',
          'later',
          'api.list',
          'Cart.add',
          'Cart.check',
          'Cart.get size',
          'Cart.#round',
        ].map((name) => `replace('src/cart.ts:${name}', () => 'wrong')`),
      ]
        .map((line) => `// @ts-expect-error\n${line};`)
        .join('\n')}`,
  }).link();
  expect(project.cli('types').output).toMatch(/Wrote 14 ids to indirections-ids\.d\.ts/);
  expect(project.node(TSC).output).toBe('');
});

test('no class of the built package has a made-up name', () => {
  const sources = readdirSync(`${checkout}/dist`).map((file) =>
    readFileSync(`${checkout}/dist/${file}`, 'utf8'),
  );
  expect(
    sources.join('\n').match(/^(?:var \w+\$\d+ = class (?:extends|\{)|class \w+\$\d+).*/gm),
  ).toBe(null);
});
