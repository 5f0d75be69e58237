import { compile, ENGINES, guardedNames, realm } from './support/engines.cjs';
import { Project } from './support/project.cjs';

const many = (count) =>
  Array.from({ length: count }, (_, n) => `function f${n}() { return ${n}; }`).join('\n');
const nested = (depth) => `${'function f() { '.repeat(depth)}${'}'.repeat(depth)}`;

describe.each(ENGINES)('%s', (engine) => {
  test('the output grows in step with the number of functions, and all get guards', () => {
    const [small, large] = [400, 4000].map((count) => compile(engine, many(count)).code);
    expect(guardedNames(large)).toHaveLength(4000);
    expect(large.length / small.length).toBeLessThan(11);
  });

  test('deep nesting and a long chain of operators are within the limits', () => {
    expect(guardedNames(compile(engine, nested(100)).code)).toHaveLength(100);
    expect(
      realm(engine, `export const f = (n) => n${' + n'.repeat(1100)};`)
        .load()
        .f(1),
    ).toBe(1101);
  });

  test('a file past the size limit is refused by name', () => {
    expect(() => compile(engine, `/*${' '.repeat(10_000_000)}*/`)).toThrow(
      /'src\/a\.ts' is too large.*`exclude`/,
    );
  });
});

// In a process of its own, which a native stack overflow would end.
test.each([
  ['blocks', nested(50_000)],
  ['arrays', `x = ${'['.repeat(50_000)}${']'.repeat(50_000)}`],
  ['arrows', `x = ${'a => '.repeat(50_000)}1`],
  ['conditionals', `x = ${'a ? 1 : '.repeat(50_000)}1`],
  ['else if', `${'if (a) b(); else '.repeat(50_000)};`],
  ['operators', `x = a${' + a'.repeat(200_000)}`],
  ['calls', `x = a${'.b()'.repeat(100_000)}`],
  ['negations', `x = ${'!'.repeat(100_000)}a`],
  ['elements', `x = ${'<a>'.repeat(50_000)}${'</a>'.repeat(50_000)}`],
])('%s nested past the limit are refused by name, without a crash', (_, source) => {
  const { status, stderr } = new Project({ 'deep.js': source }).cli('list');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^'deep\.js' is nested too deeply/)]);
});

test('brackets in strings and comments are no nesting', () => {
  const source = `const a = '${'('.repeat(2000)}'; /* ${'['.repeat(2000)} */ const b = \`${'{'.repeat(2000)}\`; function f() {}`;
  expect(guardedNames(compile('swc', source).code)).toEqual(['f']);
});

test('after 10,000 contexts have ended, the heap is back where it was', () => {
  const script = `import { Behavior, isolate, replace, replaceValue, setDefault, spy } from 'indirections';
    import { captureLogs } from 'indirections/logs';
    import { f } from './f.mjs';
    const owner = { method() {}, value: 1 };
    const use = () => {
      const big = new Array(100).fill(0);
      replace(f, () => big); setDefault('**', Behavior.DefaultValue); spy(owner, 'method'); spy(Date, 'now'); replaceValue(owner, 'value', big);
      f(big); owner.method(big);
    };
    async function heapAfter(contexts) {
      for (let n = 0; n < contexts; n += 2) {
        await isolate(async () => { await null; use(); });
        const context = isolate(); use(); if (n % 50 === 0) captureLogs(); context.restore();
      }
      await new Promise(setImmediate); gc();
      return process.memoryUsage().heapUsed;
    }
    const before = await heapAfter(2000);
    console.log((await heapAfter(10000)) - before);`;
  const project = new Project({
    'a.test.mjs': script,
    'f.mjs': 'export const f = () => Date.now();',
  }).link();
  const { output } = project.node([
    '--expose-gc',
    '--import',
    'indirections/register',
    'a.test.mjs',
  ]);
  // Compiled code comes and goes, but the arrays alone, if kept, would make it 4 MB or more.
  expect(Number(output)).toBeLessThan(1_000_000);
});
