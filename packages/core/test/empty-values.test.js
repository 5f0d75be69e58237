import { ENGINES, realm, WRITERS } from '../../../test/support/engines.cjs';

const TYPES = `type Rows = string[]; type Page<T> = T[]; type Maybe<T> = T | null; type Same<T = boolean> = T;
  type Pair<A, B = A> = [A, Same<B>]; type Loop = Loop; type Twice<T> = [Twice<T>, Twice<T>]; type Mode = 'a' | 'b';
  type Handler<Result> = (event: string) => Promise<Result>;
  interface Table { [key: string]: number } interface More extends Table {} interface Callable { (): string }
  enum Tier { Free, Gold } const enum Flag { Read = 1 << 1, Write } enum Colour { Red = 'red' } enum Size { Big = 'abc'.length }`;

const RETURNED = [
  ['number', 0],
  ['bigint', 0n],
  ['string', ''],
  ['boolean', false],
  ['string[]', []],
  ['readonly string[]', []],
  ['Array<1>', []],
  ['Rows', []],
  ['Map<1, 2>', new Map()],
  ['ReadonlySet<1>', new Set()],
  ['string | null', null],
  ['(number | null | undefined)', null],
  ['number | undefined', undefined],
  ['number | string', undefined],
  ['{ a: 1 }', undefined],
  ['void', undefined],
  ['Record<string, number>', {}],
  ['{ [key: string]: number }', {}],
  ['{ [Key in Mode]: number }', {}],
  ['More', {}],
  ['Readonly<Partial<Table>>', {}],
  ['[number, string]', [0, '']],
  ['readonly [id: number, rows: Rows, note?: string, ...more: 1[]]', [0, []]],
  ['[[Tier], string?]', [[0]]],
  ['Tier', 0],
  ['Tier.Gold', 1],
  ['Flag', 2],
  ['Flag.Write | Flag.Read', 3],
  ['Colour', 'red'],
  ['Size', 3],
  ["'fast' | 'slow'", 'fast'],
  ["Mode | 'c'", 'a'],
  ['-1 | 0 | 1', -1],
  ['-2n | 3n', -2n],
  ['`on` | false', 'on'],
  ['true', true],
  ["'a' | undefined", undefined],
  ['Readonly<string[]>', []],
  ['Page<string>', []],
  ['Maybe<string>', null],
  ['Same', false],
  ['Same<Same<number>>', 0],
  ['Pair<string>', ['', '']],
  ['Loop', undefined],
];

describe.each(WRITERS)('%s', (engine) => {
  const silenced = (source, file) => {
    const { api, load } = realm(engine, source, { globals: { Map, Set }, file });
    const exports = load();
    api.setDefault('**', api.Behavior.DefaultValue);
    return exports;
  };
  let all;
  beforeAll(() => {
    const declared = RETURNED.map(
      ([type], at) => `export function f${at}(): ${type} { throw 1; }
        export function g${at}(): Promise<${type}> { throw 1; }
        export const h${at}: Handler<${type}> = () => { throw 1; };`,
    );
    all = silenced(TYPES + declared.join('\n'));
  });

  test.each(RETURNED.map((row, at) => [...row, at]))('%s', async (_, expected, at) => {
    const promised = ['g', 'h'].map((name) => all[name + at]().then((value) => value));
    expect([all[`f${at}`](), ...(await Promise.all(promised))]).toEqual(Array(3).fill(expected));
  });

  test('this, predicates, and the annotation of a variable or a field', async () => {
    const { Query, is, count, called, endless } = silenced(`${TYPES}
      export class Query { where(): this { throw 1; } async run(): Promise<this> { throw 1; } static size: () => number = () => 1; }
      export function is(x: unknown): x is string { throw 1; } export function endless(): Twice<1> { throw 1; }
      export const count: () => number = function () { throw 1; }, called: Callable = () => 'real';`);
    const query = new Query();
    expect([query.where() === query, (await query.run()) === query]).toEqual([true, true]);
    expect([Query.size(), is(), count(), called(), endless().length]).toEqual([0, false, 0, '', 2]);
  });
});

test.each(ENGINES)('%s makes each value anew', (engine) => {
  const { api, load } = realm(engine, 'export const f = (): [Record<1, 1>] => [{ 1: 1 }];');
  const { f } = load();
  api.setDefault(f, api.Behavior.DefaultValue);
  expect(f()[0]).not.toBe(f()[0]);
});
