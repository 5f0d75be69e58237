// Compiles source text on either engine, and runs it in a realm of its own.
const { readFileSync } = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');
const babel = require('@babel/core');
const { transformSync } = require('indirections/swc');

const root = path.resolve('/project');
const runtimeScript = new vm.Script(
  `(function (exports) {${readFileSync(require.resolve('indirections'), 'utf8')}\n return exports; })({})`,
  { filename: 'node_modules/indirections/index.cjs' },
);

function withBabel(source, file, options, { es5, decorators }) {
  const version = decorators === 'legacy' ? 'legacy' : '2023-11';
  return babel.transformSync(source, {
    filename: path.join(root, file),
    configFile: false,
    sourceType: 'unambiguous',
    sourceMaps: true,
    plugins: [
      [require('indirections/babel'), options],
      ...(decorators ? [[require('@babel/plugin-proposal-decorators'), { version }]] : []),
      ...(decorators === 'legacy' ? [require('@babel/plugin-transform-class-properties')] : []),
    ],
    presets: [
      [require('@babel/preset-env'), { targets: es5 ? 'ie 11' : { node: '20' } }],
      require('@babel/preset-react'),
      [require('@babel/preset-typescript'), { allowDeclareFields: true }],
    ],
  });
}

function withSwc(source, file, options, { es5, decorators }) {
  const parser = /\.tsx?$/.test(file)
    ? { syntax: 'typescript', tsx: file.endsWith('x'), decorators: true }
    : { syntax: 'ecmascript', jsx: true, decorators: true };
  const transform =
    decorators === 'legacy' ? { legacyDecorator: true } : { decoratorVersion: '2022-03' };
  const swcOptions = {
    filename: path.join(root, file),
    swcrc: false,
    isModule: 'unknown',
    sourceMaps: true,
    module: { type: 'commonjs', strictMode: /^\s*(import|export) /m.test(source) },
    jsc: { parser, transform, target: es5 ? 'es5' : 'es2022' },
  };
  const { code, map } = transformSync(source, swcOptions, options);
  return { code, map: JSON.parse(map) };
}

// ts-jest keeps one compiler for each Jest config that differs.
const jestConfigs = new Map();

/** With guards around ts-jest, which gets them as a TypeScript transformer. */
function withTsJest(source, file, options, { es5, decorators }) {
  const tsconfig = {
    target: es5 ? 'es2015' : 'es2022',
    module: 'commonjs',
    jsx: 'react',
    allowJs: true,
    isolatedModules: true,
    esModuleInterop: true,
    alwaysStrict: false,
    ignoreDeprecations: '6.0',
    experimentalDecorators: decorators === 'legacy',
  };
  const id = JSON.stringify(tsconfig);
  if (!jestConfigs.has(id)) {
    jestConfigs.set(id, { id, rootDir: __dirname, cwd: __dirname, testMatch: [], testRegex: [] });
  }
  const compiler = ['ts-jest', { tsconfig, diagnostics: false }];
  return require('indirections/jest')
    .createTransformer({ compiler, ...options })
    .process(source, path.join(root, file), { config: jestConfigs.get(id), cacheFS: new Map() });
}

const HOOK_CONTEXT = { cache: new Map() };

/** As Rollup does with our plugin and one compiler: `compiler` sees the source alone, and guards go into its output. */
const lastAfter = (compiler) => (source, file, options, setting) => {
  const compiled = compiler(source, file, { ...options, enabled: false }, setting);
  const plugin = require('indirections/rollup')(options);
  if (!plugin.transform) return compiled;
  const id = path.join(root, file);
  const [last] = plugin.options({}).plugins;
  plugin.transform.handler.call(HOOK_CONTEXT, source, id);
  const context = {
    getCombinedSourcemap: () => (setting.spoilMap ?? ((map) => map))(compiled.map),
  };
  return last.transform.handler.call(context, compiled.code, id) ?? compiled;
};

/** TypeScript by itself. It is the one compiler that assigns an ES5 class's methods to the prototype. */
function withTypeScript(source, file, _, { es5, decorators }) {
  const compilerOptions = {
    ...{
      target: es5 ? 'es5' : 'es2022',
      module: 'commonjs',
      jsx: 'react',
      sourceMap: true,
      downlevelIteration: true,
    },
    ...{
      alwaysStrict: false,
      esModuleInterop: true,
      ignoreDeprecations: '6.0',
      experimentalDecorators: decorators === 'legacy',
    },
  };
  const output = require('typescript').transpileModule(source, { fileName: file, compilerOptions });
  return { code: output.outputText, map: JSON.parse(output.sourceMapText) };
}

/** Its `es5` is ES2015. */
function withEsbuild(source, file, _, { es5, decorators }) {
  const { code, map } = require('esbuild').transformSync(source, {
    ...{
      loader: path
        .extname(file)
        .replace(/\.[cm]?/, '')
        .replace(/^js$/, 'jsx'),
      format: 'cjs',
      sourcemap: true,
      sourcefile: file,
    },
    target: es5 ? 'es2015' : 'es2022',
    tsconfigRaw: {
      compilerOptions: {
        experimentalDecorators: decorators === 'legacy',
        alwaysStrict: /^\s*(import|export) /m.test(source),
      },
    },
  });
  return { code, map: JSON.parse(map) };
}

const ENGINES = ['babel', 'swc'];

/** The engines, and the third way in which guards are written. Its `es5` is ES2015. */
const WRITERS = [...ENGINES, 'ts-jest'];

const LAST = {
  'after SWC': lastAfter(withSwc),
  'after esbuild': lastAfter(withEsbuild),
  'after TypeScript': lastAfter(withTypeScript),
};

/** Each has guards written into the output of a compiler, through its source map. */
const LAST_WRITERS = Object.keys(LAST);
const COMPILERS = { babel: withBabel, swc: withSwc, 'ts-jest': withTsJest, ...LAST };

/** `setting` may have `guards: false`, `es5`, `decorators` and the plugin's `options`. */
function compile(engine, source, file = 'src/a.ts', setting = {}) {
  const options = { root, enabled: setting.guards ?? true, ...setting.options };
  return COMPILERS[engine](source, file, options, setting);
}

/** A realm with `files` to load by their paths. The runtime loads when `api` is first read. */
function realm(engine, files, setting = {}) {
  const sources = typeof files === 'string' ? { [setting.file ?? 'src/a.ts']: files } : files;
  const context = vm.createContext({
    process: { env: {}, getBuiltinModule: require },
    setTimeout,
    URL,
    ...setting.globals,
  });
  const modules = new Map();
  let api;

  function load(file = Object.keys(sources)[0]) {
    if (modules.has(file)) return modules.get(file).exports;
    const module = { exports: {} };
    modules.set(file, module);
    const local = (request) => {
      if (!request.startsWith('.')) return setting.packages?.[request] ?? require(request);
      const stem = path.posix.join(path.posix.dirname(file), request);
      return load(Object.keys(sources).find((name) => name.replace(/\.\w+$/, '') === stem));
    };
    const { code } = compile(engine, sources[file], file, setting);
    const names = ['exports', 'require', 'module'];
    const options = { parsingContext: context, filename: path.join(root, file) };
    vm.compileFunction(code, names, options).call(module.exports, module.exports, local, module);
    return module.exports;
  }

  return {
    load,
    reset: () => modules.clear(),
    evaluate: (code) => vm.runInContext(code, context),
    get api() {
      return (api ??= runtimeScript.runInContext(context));
    },
  };
}

/** The table of a compiled file, as the runtime gets it. */
function tableOf(code) {
  const [text] =
    /"indirections-guards@(?:[^"\\]|\\.)*"|'indirections-guards@(?:[^'\\]|\\.)*'/.exec(code) ?? [];
  return text && JSON.parse(vm.runInThisContext(text).replace(/^[^:]*:/, ''));
}

const guardedNames = (code) =>
  (tableOf(code)?.sites ?? [])
    .filter((site) => site.kind !== 'object' && !site.unguarded && site.kind !== 'anonymous')
    .map(({ name }) => name);

module.exports = {
  ENGINES,
  compile,
  guardedNames,
  lastAfter,
  LAST_WRITERS,
  realm,
  root,
  tableOf,
  WRITERS,
};
