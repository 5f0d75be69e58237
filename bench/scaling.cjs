// Ten times the input should take ten times as long, and as much more memory.
const { execFileSync } = require('node:child_process');
const { compare, interleave, timed } = require('./measure.cjs');

const SHAPES = {
  functions: (scale) =>
    Array.from(
      { length: 2000 * scale },
      (_, n) => `export function f${n}(a) { return Math.abs(a + ${n}); }`,
    ).join('\n'),
  nesting: (scale) =>
    `{ ${'function f(a) { Math.abs(a); '.repeat(15 * scale)}${'}'.repeat(15 * scale)} }`.repeat(20),
};

const ENGINES = {
  swc: (source) =>
    require('indirections/swc').transformSync(
      source,
      { filename: 'a.js', sourceMaps: true, jsc: { target: 'es2022' } },
      { enabled: true },
    ),
  babel: (source) =>
    require('@babel/core').transformSync(source, {
      filename: 'a.js',
      configFile: false,
      compact: true,
      plugins: [['indirections/babel', { enabled: true }]],
    }),
};

/** In a process of its own, since peak memory only ever goes up. */
function measureHere(engine, shape, scale) {
  ENGINES[engine]('function f() {}');
  const source = SHAPES[shape](Number(scale));
  const before = process.resourceUsage().maxRSS;
  const time = timed(() => ENGINES[engine](source));
  console.log(JSON.stringify({ time, memory: (process.resourceUsage().maxRSS - before) / 1024 }));
}

function measureAll() {
  for (const engine of Object.keys(ENGINES)) {
    for (const [shape, sizes] of [
      ['functions', '20,000 functions against 2,000'],
      ['nesting', '150 levels against 15'],
    ]) {
      const at = (scale) => () =>
        JSON.parse(execFileSync(process.execPath, [__filename, engine, shape, scale]));
      const { small, large } = interleave({ small: at('1'), large: at('10') }, { rounds: 3 });
      for (const [key, unit] of [
        ['time', 'ms'],
        ['memory', 'MB'],
      ]) {
        const of = (runs) => runs.map((run) => run[key]);
        console.log(compare(`${engine}, ${key} for ${sizes}`, of(large), of(small), { unit }));
      }
    }
  }
}

if (process.argv.length > 2) measureHere(...process.argv.slice(2));
else measureAll();
