import { readFileSync } from 'node:fs';
import { defineConfig } from 'tsdown';
import { connectText } from './scripts/connect-text.mjs';
import { ENTRIES } from './scripts/entries.mjs';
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

const both = (entry) => ({ ...common, entry, format: ['esm', 'cjs'], dts: { eager: true } });
const only = (format) => (entry) => ({ ...common, entry, format, dts: false });

/**
 * For what each process of a suite loads: one CommonJS file, and an ES module that only requires it.
 * Importing a built-in reads all of its lazy members, which takes longer than all else that we do.
 */
function preloaded(entry, { name, names = [] }) {
  // tsdown would fill in its own URL where this config spelt the name out.
  const stub = `import { createRequire } from 'node:module';
${names.length > 0 ? `export const { ${names.join(', ')} } = ` : ''}createRequire(import.${'meta'}.url)('./${name}.cjs');\n`;
  const asStub = {
    name: 'as-stub',
    generateBundle: (_, files) =>
      void (files[`${name}.mjs`] && (files[`${name}.mjs`].code = `${common.banner.js}\n${stub}`)),
  };
  return { ...both(entry), plugins: [...common.plugins, asStub] };
}

/** For what is sent to a page: one script, with the runtime in it. */
const script = (entry, { name }) => ({
  ...only('iife')(entry),
  platform: 'browser',
  target: 'es2022',
  define: { ...common.define, 'import.meta.url': '""' },
  deps: { onlyBundle: false },
  outputOptions: { entryFileNames: `${name}.js` },
});

const FORMS = { both, esm: only('esm'), cjs: only('cjs'), preloaded, script };

// What runs in tests is built apart, since each test file pays for every file that it loads.
const buildOf = ({ group, name }) => (group ? `group ${group}` : name);

export default defineConfig(
  Array.from(new Set(ENTRIES.map(buildOf)), (build) => {
    const entries = ENTRIES.filter((entry) => buildOf(entry) === build);
    const files = Object.fromEntries(entries.map(({ name, file }) => [name, file]));
    return FORMS[entries[0].form ?? 'both'](files, entries[0]);
  }),
);
