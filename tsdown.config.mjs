import { readFileSync } from 'node:fs';
import { defineConfig } from 'tsdown';
import { connectText } from './scripts/connect-text.mjs';
import { sourceHash } from './scripts/source-hash.mjs';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

const RUNTIME = '@indirections/runtime';

const define = { BUILD_VERSION: JSON.stringify(version), BUILD_ID: JSON.stringify(sourceHash()) };

// A class that shares its name with another variable of the bundle would show as `Name$1`.
const keepClassNames = {
  name: 'keep-class-names',
  renderChunk: (code) => code.replace(/^(var (\w+)\$\d+ = class) (?=extends |\{)/gm, '$1 $2 '),
};

// Files may name each other's types, but code must import one way.
const refusingCycles = (options) => ({
  ...options,
  onLog(level, log, ...rest) {
    if (log.code !== 'CIRCULAR_DEPENDENCY') return options.onLog(level, log, ...rest);
    if (!/\.d\.ts|node_modules/.test(log.message)) throw new Error(log.message);
  },
});

const common = {
  plugins: [keepClassNames],
  inputOptions: refusingCycles,
  target: 'node20',
  fixedExtension: true,
  logLevel: 'warn',
  define: { ...define, CONNECT_TEXT: JSON.stringify(await connectText(define)) },
  deps: { neverBundle: [/^@indirections\/runtime$/, '@jest/globals', /^bun\b/], onlyBundle: false },
  outputOptions: (options, format) => ({
    ...options,
    paths: { [RUNTIME]: format === 'cjs' ? './index.cjs' : './index.mjs' },
  }),
  // A linked copy of the package is outside node_modules, and must not get guards itself.
  banner: { js: '/* indirections-ignore-file */' },
  checks: { pluginTimings: false, legacyCjs: false, circularDependency: true },
};

const exported = (entry) => ({ ...common, entry, format: ['esm', 'cjs'], dts: { eager: true } });
const internal = (entry) => ({ ...common, entry, format: 'esm', dts: false });

/**
 * For what each process of a suite loads: one CommonJS file, and an ES module that only requires it.
 * Importing a built-in reads all of its lazy members, which takes longer than all else that we do.
 */
function preloaded(name, source, names = []) {
  // tsdown would fill in its own URL where this config spelt the name out.
  const stub = `import { createRequire } from 'node:module';
${names.length > 0 ? `export const { ${names.join(', ')} } = ` : ''}createRequire(import.${'meta'}.url)('./${name}.cjs');\n`;
  const asStub = {
    name: 'as-stub',
    generateBundle: (_, files) =>
      void (files[`${name}.mjs`] && (files[`${name}.mjs`].code = `${common.banner.js}\n${stub}`)),
  };
  return { ...exported({ [name]: source }), plugins: [...common.plugins, asStub] };
}

// What runs in tests is built apart, since each test file pays for every file that it loads.
export default defineConfig([
  exported({ index: 'packages/runtime/src/for-tests.ts' }),
  exported({ logs: 'packages/logs/src/index.ts' }),
  exported({ replay: 'packages/replay/src/index.ts' }),
  exported({ 'jest-setup': 'packages/hosts/src/jest/adapter.ts' }),
  internal({ 'vitest-setup': 'packages/hosts/src/vitest/adapter.ts' }),
  exported({
    babel: 'packages/babel-plugin/src/index.ts',
    swc: 'packages/swc-plugin/src/index.ts',
    jest: 'packages/hosts/src/jest/transform.ts',
    'jest-config': 'packages/hosts/src/jest/config.ts',
    'jest-runtime': 'packages/hosts/src/jest/runtime.ts',
    'jest-preset': 'packages/hosts/src/jest/preset.ts',
    vite: 'packages/hosts/src/vitest/plugin.ts',
  }),
  preloaded('register', 'packages/hosts/src/node/register.ts'),
  preloaded('node-test', 'packages/hosts/src/node-test/adapter.ts'),
  preloaded('mocha', 'packages/hosts/src/mocha/adapter.ts', ['mochaHooks']),
  preloaded('server', 'packages/remote/src/server/index.ts'),
  { ...internal({ compiler: 'packages/hosts/src/node/compiler.ts' }), format: 'cjs' },
  exported({
    ...Object.fromEntries(
      ['webpack', 'rspack', 'rollup', 'esbuild'].map((name) => [
        name,
        `packages/hosts/src/bundlers/${name}.ts`,
      ]),
    ),
    next: 'packages/hosts/src/next/config.ts',
  }),
  { ...internal({ loader: 'packages/hosts/src/bundlers/loader.ts' }), format: 'cjs' },
  exported({ playwright: 'packages/remote/src/playwright/index.ts' }),
  {
    // It is sent to a page as one script, with the runtime in it.
    ...internal({ page: 'packages/remote/src/page.ts' }),
    format: 'iife',
    platform: 'browser',
    target: 'es2022',
    define: { ...common.define, 'import.meta.url': '""' },
    deps: { onlyBundle: false },
    outputOptions: { entryFileNames: 'page.js' },
  },
  exported({ bun: 'packages/hosts/src/bun/adapter.ts' }),
  { ...internal({ 'jest-main-realm': 'packages/hosts/src/jest/main-realm.ts' }), format: 'cjs' },
  { ...internal({ connect: 'packages/hosts/src/vitest/connect.ts' }), format: 'cjs' },
  preloaded('register-hooks', 'packages/hosts/src/node/thread-hooks.ts', ['resolve', 'load']),
  internal({ cli: 'packages/cli/src/main.ts' }),
  ...['jest', 'vitest', 'mocha'].map((host) =>
    internal({ [`inside-${host}`]: `packages/hosts/src/${host}/inside.ts` }),
  ),
]);
