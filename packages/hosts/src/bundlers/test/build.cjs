// build.cjs BUNDLER with|without OUT [MODE]. Each bundler compiles with a compiler of the project's own, and keeps a cache.
const fs = require('node:fs');
const path = require('node:path');
const swc = require('@swc/core');

const [bundler, use, out, mode = 'none'] = process.argv.slice(2);
const name = bundler === 'ts-loader' ? 'webpack' : bundler;
const plugins = use === 'with' ? [require(`indirections/${name}`)()] : [];
const entry = path.resolve('src/cart.ts');
const jsc = { parser: { syntax: 'typescript' }, target: 'es2022' };

function pack(tool, rule, more) {
  const output = { path: path.resolve(out), filename: 'main.js', library: { type: 'commonjs2' } };
  const rules = [
    { test: /\.ts$/, ...rule },
    { resourceQuery: /raw/, type: 'asset/source' },
  ];
  const config = {
    mode,
    entry,
    target: 'node',
    devtool: 'source-map',
    resolve: { extensions: ['.ts', '.js'] },
    output,
    plugins,
  };
  tool({ ...config, module: { rules }, ...more }, (error, stats) => {
    if (error || stats.hasErrors()) throw error ?? new Error(String(stats));
  });
}

const BUILDS = {
  webpack: () =>
    pack(
      require('webpack'),
      { loader: 'swc-loader', options: { jsc } },
      { cache: { type: 'filesystem', name: 'one', cacheDirectory: path.resolve('cache') } },
    ),
  'ts-loader': () => pack(require('webpack'), { loader: 'ts-loader' }),
  rspack: () =>
    pack(
      require('@rspack/core').rspack,
      { loader: 'builtin:swc-loader', options: { jsc } },
      {
        cache: true,
        experiments: {
          cache: {
            type: 'persistent',
            storage: { type: 'filesystem', directory: path.resolve('rspack-cache') },
          },
        },
      },
    ),
  async rollup() {
    const compiler = {
      name: 'swc',
      transform: (code, filename) =>
        filename.endsWith('.ts') ? swc.transform(code, { filename, jsc, sourceMaps: true }) : null,
    };
    const cache = fs.existsSync('cache.json')
      ? JSON.parse(fs.readFileSync('cache.json', 'utf8'))
      : undefined;
    const built = await require('rollup').rollup({
      input: entry,
      plugins: [compiler, ...plugins],
      cache,
    });
    fs.writeFileSync('cache.json', JSON.stringify(built.cache));
    await built.write({ file: `${out}/main.js`, format: 'cjs', sourcemap: true });
  },
  esbuild() {
    const load = (file) => ({
      contents: fs.readFileSync(file.path, 'utf8').replace("'plain'", "'compiled'"),
    });
    const compiler = {
      name: 'own',
      setup: (build) => build.onLoad({ filter: /label\.js$/ }, load),
    };
    const options = {
      entryPoints: [entry],
      bundle: true,
      minify: true,
      format: 'cjs',
      sourcemap: true,
    };
    return require('esbuild').build({
      ...options,
      outfile: `${out}/main.js`,
      plugins: [...plugins, compiler],
    });
  },
};

BUILDS[bundler]();
