// Runs inside the benchmark's project, which has the sources and the plugins to compare with.
const { readdirSync, readFileSync } = require('node:fs');
const { resolve } = require('node:path');
const babel = require('@babel/core');
const swc = require('@swc/core');
const { transformSync } = require('indirections/swc');
const { compare, interleave, timed } = require('./measure.cjs');

const files = readdirSync('rxjs', { recursive: true })
  .map((file) => resolve('rxjs', file))
  .filter((file) => file.endsWith('.ts'))
  .map((filename) => ({ filename, source: readFileSync(filename, 'utf8') }));

const over = (list, transform) => () => timed(() => list.forEach(transform));

const swcOptions = (filename) => ({
  filename,
  swcrc: false,
  sourceMaps: true,
  module: { type: 'commonjs' },
  jsc: { parser: { syntax: 'typescript' }, target: 'es2022' },
});

function onSwc() {
  const { plain, guarded } = interleave(
    {
      plain: over(files, ({ filename, source }) => swc.transformSync(source, swcOptions(filename))),
      guarded: over(files, ({ filename, source }) =>
        transformSync(source, swcOptions(filename), { enabled: true }),
      ),
    },
    { rounds: 7, warmUp: 2 },
  );
  console.log(compare(`SWC transform of ${files.length} files, against SWC alone`, guarded, plain));
}

const presets = [['@babel/preset-env', { targets: { node: '20' } }], '@babel/preset-typescript'];
const withBabel =
  (plugins) =>
  ({ filename, source }) =>
    babel.transformSync(source, {
      filename,
      configFile: false,
      babelrc: false,
      sourceMaps: true,
      compact: false,
      presets,
      plugins,
    });

function onBabel() {
  const rewire = withBabel(['babel-plugin-rewire']);
  const rewirable = files.filter((file) => {
    try {
      return rewire(file);
    } catch {
      return false;
    }
  });
  const samples = interleave(
    {
      plain: over(files, withBabel([])),
      guarded: over(files, withBabel([['indirections/babel', { enabled: true }]])),
      istanbul: over(files, withBabel(['babel-plugin-istanbul'])),
      plainRewirable: over(rewirable, withBabel([])),
      rewire: over(rewirable, rewire),
    },
    { rounds: 5, warmUp: 1 },
  );
  console.log(
    compare('Babel transform of the same, against Babel alone', samples.guarded, samples.plain),
  );
  console.log(compare('babel-plugin-istanbul, likewise', samples.istanbul, samples.plain));
  console.log(
    compare(
      `babel-plugin-rewire, on the ${rewirable.length} files it can compile`,
      samples.rewire,
      samples.plainRewirable,
    ),
  );
}

onSwc();
onBabel();
