// Programs for `register`, with Node as the oracle. Where Node runs one by itself, all that it prints
// must be the same with us. Where it cannot, we compile, and `prints` is what comes out.
const assert = require('node:assert/strict');
const { Project } = require('../../../../../test/support/project.cjs');

const type = (name) => ({ 'package.json': { type: name } });
const LIB =
  'function inner(): number { return 1; }\nexport function outer(): number { return inner(); }';
const CJS_LIB = 'function inner(): number { return 1; }\nexports.outer = (): number => inner();';
const SHOW = 'console.log(outer());';
const REPLACING = `if (process.env.REPLACE) require('indirections').replace(process.env.REPLACE + ':inner', () => 2);`;

/** `lib` names a file whose `inner` is replaced in one more run, which then prints 2 in place of 1. */
const PROGRAMS = {
  "an imported CommonJS file has Node's own require": {
    'main.mjs': "import { facts } from './a.cjs'; console.log(facts);",
    'a.cjs': `exports.facts = [typeof require.cache, typeof require.extensions, typeof require.resolve.paths,
      module.id === __filename, require('./b.json').n, this === exports].join(' ');`,
    'b.json': { n: 1 },
    prints: 'object object function true 1 true',
  },
  'errors of resolving and of syntax': {
    'main.cjs': `for (const name of ['./none', 'none', './broken.cjs'])
        try { require(name); } catch (error) { console.log(error.code ?? error.name); }
      import('./none.mjs').catch((error) => console.log(error.code));`,
    'broken.cjs': 'const = 1;',
    prints: 'MODULE_NOT_FOUND\nMODULE_NOT_FOUND\nSyntaxError\nERR_MODULE_NOT_FOUND',
  },
  'a BOM, a shebang and a query': {
    'main.mjs': "import { outer } from './lib.mjs?x=1'; import './b.cjs'; console.log(outer());",
    'lib.mjs': `\ufeff${LIB.replaceAll(': number', '')}`,
    'b.cjs': '#!/usr/bin/env node\nexports.f = () => {};',
    lib: 'lib.mjs',
  },
  'an unused import is kept': {
    'main.mts':
      "import { name } from './plugin.mts'; console.log((globalThis as any).registered ?? true);",
    'plugin.mts': "(globalThis as any).registered = 'yes'; export const name = 'plugin';",
    prints: 'true',
  },
  'top-level await in a file that Node detects as a module': {
    'main.ts': `import { outer } from './lib.ts'; await null; ${SHOW}`,
    'lib.ts': LIB,
    lib: 'lib.ts',
    needsStripping: true,
  },
  'a module that tests for require': {
    'main.ts': `import { outer } from './lib.ts'; if (typeof require !== 'undefined') require('os'); ${SHOW}`,
    'lib.ts': LIB,
    lib: 'lib.ts',
  },
  "fields are defined, whatever the tsconfig's target": {
    'tsconfig.json': { compilerOptions: { target: 'es2019' } },
    'main.mts': 'class K { declared?: number; } console.log(Object.keys(new K()).length);',
    prints: '0',
  },
  'TypeScript as CommonJS': {
    'main.ts': `import type { T } from './none.ts'; const { outer } = require('./lib.cts'); ${SHOW}`,
    'lib.cts': CJS_LIB,
    lib: 'lib.cts',
  },
  'TypeScript as CommonJS, imported': {
    'main.mjs': `import lib from './lib.cts'; console.log(lib.outer());`,
    'lib.cts': `${CJS_LIB}`,
    lib: 'lib.cts',
  },
  'an enum, a parameter property and a decorator': {
    ...type('module'),
    'main.ts': `import { outer } from './lib.ts'; import './decorated.ts'; ${SHOW}`,
    'lib.ts': `enum E { A } class K { constructor(private a: E) {} } ${LIB}`,
    'decorated.ts': 'const same = (value: any) => value; @same class K {}',
    lib: 'lib.ts',
  },
  'types that are imported without `type`': {
    ...type('module'),
    'main.ts': `import { Shape, outer, /* last */ Other, } from './lib.ts'; import Only from './types.ts';
      import { Node } from 'only-types'; let a: Shape | Only | Node | Other; ${SHOW}`,
    'lib.ts': `export interface Shape {} export type Other = 1; ${LIB}`,
    'types.ts': 'interface Only {} export default Only;',
    lib: 'lib.ts',
  },
  'imports without an extension, and the names of CommonJS': {
    'main.ts': `import { outer } from './lib'; import data from './data.json'; data.n && __dirname && ${SHOW}`,
    'lib.ts': `import { join } from 'node:path'; join(__dirname, require('./data.json').n.toString()); ${LIB}`,
    'data.json': { n: 1 },
    lib: 'lib.ts',
  },
  'module syntax in a CommonJS package': {
    ...type('commonjs'),
    'main.ts': `import { outer } from './lib.ts'; ${SHOW}`,
    'lib.ts': LIB,
    lib: 'lib.ts',
  },
  'JSX, required': {
    'main.cjs': `const { outer } = require('./lib'); ${SHOW}`,
    'lib.tsx': `export const view = () => <b />; ${LIB}`,
    lib: 'lib.tsx',
  },
};

exports.PROGRAMS = PROGRAMS;

exports.compareLoading = (name, { node, prepare = (project) => project.link() } = {}) => {
  const { lib, prints = '1', needsStripping, ...files } = PROGRAMS[name];
  const project = prepare(new Project({ ...files, 'replacing.cjs': REPLACING }));
  const main = Object.keys(files).find((file) => file.startsWith('main.'));
  const run = (flags, env) => {
    const { status, stdout, stderr } = project.node([...flags, main], { node, env });
    return { status, stdout, stderr: stderr.replace(/node:\d+/g, '') };
  };
  const plain = run([]);
  if (needsStripping && plain.status !== 0) return;
  const register = ['--import', 'indirections/register'];
  // The second time is from the cache.
  for (const ours of [run(register), run(register)]) {
    if (plain.status === 0) assert.deepEqual(ours, plain);
    else assert.equal(ours.stdout, `${prints}\n`, ours.stderr);
  }
  if (!lib) return;
  const replaced = run([...register, '--import', './replacing.cjs'], { REPLACE: lib });
  assert.equal(replaced.stdout, '2\n', replaced.stderr);
};
