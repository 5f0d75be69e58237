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

const ANSWERING_HOOKS = `const answer = (source) => ({ format: 'module', source, shortCircuit: true });
  export const resolve = (name, context, next) =>
    name === './virtual.ts' ? { url: new URL(name, context.parentURL).href, shortCircuit: true } : next(name, context);
  export const load = (url, context, next) => {
    if ((context.importAttributes ?? context.importAssertions)?.type === 'script-text') return answer('export default "text"');
    return url.endsWith('.ts') ? answer('export default () => "from the hook"') : next(url, context);
  };`;

/** `flags` go to Node in each run. `lib` names a file whose `inner` is replaced in one more run, which then prints 2 in place of 1. */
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
    needsNewerNode: true,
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
  'a folder wins over a TypeScript file of its name, and no loader is announced': {
    'main.cjs': "console.log(require('./config').name, Object.keys(require.extensions).join());",
    'config.ts': "export const name: string = 'file';",
    'config/index.js': "exports.name = 'folder';",
  },
  'an imported CommonJS file reads its own text': {
    'main.mjs': "import own from './lib.cjs'; console.log(own.text, own.reader);",
    'lib.cjs': `const fs = require('fs'); const one = () => 1;
      module.exports = { text: fs.readFileSync(__filename, 'utf8'), reader: fs.readFileSync.name };`,
  },
  "the program's own hook answers for a file that is not on the disk, and for one that is": {
    'main.mjs': `import Module from 'node:module'; import * as hooks from './hooks.mjs';
      if (Module.registerHooks) Module.registerHooks({ resolve: hooks.resolve, load: hooks.load });
      else Module.register(new URL('hooks.mjs', import.meta.url).href);
      for (const name of ['./virtual.ts', './shadowed.ts']) console.log((await import(name)).default());`,
    'hooks.mjs': ANSWERING_HOOKS,
    'shadowed.ts': "export default (): string => 'from the disk';",
  },
  'a hook that was there before us answers': {
    flags: ['--import', './install.mjs'],
    'main.mjs': `for (const name of ['./virtual.ts', './shadowed.ts']) console.log((await import(name)).default());
      console.log((await import('./lib.mjs', { [process.version < 'v20.10' ? 'assert' : 'with']: { type: 'script-text' } })).default);`,
    'install.mjs': `import Module from 'node:module'; import * as hooks from './hooks.mjs';
      if (Module.registerHooks) Module.registerHooks({ resolve: hooks.resolve, load: hooks.load });
      else Module.register(new URL('hooks.mjs', import.meta.url).href);`,
    'hooks.mjs': ANSWERING_HOOKS,
    'shadowed.ts': "export default (): string => 'from the disk';",
    'lib.mjs': 'export function one() { return 1; }',
  },
  'a script that is imported as text': {
    flags: ['--experimental-import-text', '--no-warnings'],
    'main.mjs': `import a from './a.mjs' with { type: 'text' }; import b from './b.ts' with { type: 'text' }; console.log(a, b);`,
    'a.mjs': 'export function one() { return 1; }',
    'b.ts': 'export enum E { A }',
    needsNewerNode: true,
  },
  "Node's own module mocks": {
    flags: ['--experimental-test-module-mocks', '--no-warnings'],
    ...type('module'),
    'main.ts': `import { mock } from 'node:test'; mock.module('./lib.ts', { namedExports: { outer: () => 'mocked' } });
      const { outer } = await import('./lib.ts'); ${SHOW}`,
    'lib.ts': LIB,
    needsNewerNode: true,
  },
  'a getter on a function of Node is not run': {
    'main.cjs': `let reads = 0;
      Object.defineProperty(require('child_process'), 'exec', { configurable: true, get: () => reads++ });
      console.log(require('./other.cjs').f(), reads);`,
    'other.cjs': 'exports.f = () => 1;',
  },
  'children and workers that start in another folder': {
    flags: ['--title', 'named', '--expose-gc', '-C', 'own'],
    'main.cjs': `const { fork, spawnSync } = require('child_process'); const { once } = require('events'); const fs = require('fs');
      const { Worker } = require('worker_threads');
      const [cwd, child] = [fs.mkdtempSync(require('os').tmpdir() + '/elsewhere '), __dirname + '/child.cjs'];
      fs.mkdirSync(cwd + '/node_modules');
      (async () => {
        console.log(await once(fork(child, { cwd }), 'exit'), spawnSync(process.execPath, [...process.execArgv, child], { cwd }).status);
        process.chdir(cwd);
        process.execArgv = [];
        const worker = new Worker(child);
        console.log(await once(worker, 'exit'), worker.constructor === Worker, fs.readdirSync(cwd, { recursive: true }));
        process.chdir(__dirname);
        fs.rmSync(cwd, { recursive: true });
      })();`,
    'child.cjs': `const { outer } = require('./lib.cjs'); if (outer() !== 1 || !process.execArgv.includes('own')) throw new Error();`,
    'lib.cjs': CJS_LIB.replaceAll(': number', ''),
  },
  'a child whose folder has been deleted': {
    'main.cjs': `const fs = require('fs'), folder = fs.mkdtempSync(require('os').tmpdir() + '/gone');
      process.chdir(folder); fs.rmdirSync(folder);
      // Node 20 needs a working folder for any --import. On 24.4, even an empty module.register hangs without one.
      if (!/^v(20|24[.]4)[.]/.test(process.version)) require('child_process').fork(__dirname + '/child.cjs');`,
    'child.cjs': 'const one = () => 1; console.log(one());',
  },
  'one worker after another, each with a file to compile': {
    'main.mjs': `import { once } from 'node:events'; import { Worker } from 'node:worker_threads';
      for (const name of 'abc') {
        const worker = new Worker(new URL(name + '.mjs', import.meta.url));
        console.log(await once(worker, 'message'));
        await worker.terminate();
      }`,
    ...Object.fromEntries(
      ['a', 'b', 'c'].map((name) => [
        `${name}.mjs`,
        `import { parentPort } from 'node:worker_threads'; const own = () => '${name}'; parentPort.postMessage(own());`,
      ]),
    ),
  },
  'a wrapper around _compile, and the extensions that tools read once a file is compiled': {
    'main.cjs': `const { prototype } = require('module'), { _compile } = prototype;
      prototype._compile = function (text, ...rest) { return _compile.call(this, text + '\\n// seen', ...rest); };
      const { outer } = require('./lib.tsx'); if (require.extensions['.ts']) ${SHOW}`,
    'lib.tsx': LIB,
    lib: 'lib.tsx',
  },
  'JSX, required': {
    'main.cjs': `const { outer } = require('./lib'); ${SHOW}`,
    'lib.tsx': `export const view = () => <b />; ${LIB}`,
    lib: 'lib.tsx',
  },
};

exports.PROGRAMS = PROGRAMS;

exports.compareLoading = (name, { node, prepare = (project) => project.link() } = {}) => {
  const { lib, prints = '1', needsNewerNode, flags: own = [], ...files } = PROGRAMS[name];
  const project = prepare(new Project({ ...files, 'replacing.cjs': REPLACING }));
  const main = Object.keys(files).find((file) => file.startsWith('main.'));
  const run = (flags, env) => {
    const { status, stdout, stderr } = project.node([...own, ...flags, main], { node, env });
    return { status, stdout, stderr: stderr.replace(/node:\d+/g, '') };
  };
  const plain = run([]);
  if (needsNewerNode && plain.status !== 0) return;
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
