// Under each runner, a test spies on every function of five of Node's modules, and then loads code on a
// cold cache. The spies must see what they see without us. test/versions.mjs runs this on other Nodes.
const assert = require('node:assert/strict');
const { rmSync } = require('node:fs');
const { JEST_SET_UPS, Project } = require('../../../test/support/project.cjs');

const SPY_ON_NODE = `const { writeFileSync } = require('node:fs');
function callerFile() {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_, frames) => frames.map((frame) => frame.getFileName());
  const files = new Error().stack;
  Error.prepareStackTrace = prepareStackTrace;
  return files.find((file) => file && !/spy-on-node|node:path/.test(file)) ?? '';
}
module.exports = async (work) => {
  const [calls, undos] = [[], []];
  for (const name of ['fs', 'path', 'crypto', 'os', 'child_process']) {
    const owner = require('node:' + name);
    for (const [key, { value, writable }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (typeof value !== 'function' || !writable) continue;
      owner[key] = new Proxy(value, { apply(_, receiver, args) {
        const shown = typeof args[0] === 'string' || args[0]?.href ? String(args[0]) : '';
        calls.push({ call: name + '.' + key + ' ' + shown, isByNode: callerFile().startsWith('node:') });
        return Reflect.apply(value, receiver, args);
      } });
      undos.push(() => (owner[key] = value));
    }
  }
  try { await work(); } finally { for (const undo of undos) undo(); }
  writeFileSync('calls.json', JSON.stringify(calls));
};`;

const reader = (name) => `function read() { return fs.existsSync('asked-by-${name}'); }`;

const SOURCES = {
  'node_modules/spy-on-node/index.js': SPY_ON_NODE,
  'node_modules/late/index.js': 'module.exports = 1;',
  // The preset stands in for a compiler, so it is compared with one that calls nothing.
  'node_modules/quiet-transform/index.js': `const { transformSync } = require('@swc/core');
    exports.getCacheKey = (source) => 'key' + source.length;
    exports.process = (source, filename) => transformSync(source, { filename, sourceMaps: 'inline' });`,
  // With a comment, which makes us load a parser for it.
  'indirections.config.json': '// all files\n{}',
  'tsconfig.json': { compilerOptions: { target: 'es2022' } },
  'src/script.js': `const fs = require('node:fs'); require('late'); try { require('./none'); } catch {}
    ${reader('script')} exports.read = read;`,
  'src/module.mjs': `import fs from 'node:fs'; ${reader('module')} export { read };`,
  'src/typed.ts': `const fs: any = require('node:fs'); ${reader('typed')} exports.read = read;`,
};

const REQUIRE = "require('./src/script.js').read();";
const IMPORT = "(await import('./src/module.mjs')).read();";
const testFile = (head, work) =>
  `${head}\ntest('loads', () => require('spy-on-node')(async () => { ${work} }));`;

const PLAIN_BABEL = { ...JEST_SET_UPS.babel()['babel.config.json'], plugins: [] };

function inJest(name, plain, ours, more = '') {
  return {
    name: `Jest ${name}`,
    files: { 'a.test.js': testFile('', REQUIRE + more), 'babel.config.json': PLAIN_BABEL },
    run: (project, isOurs, node) =>
      project
        .write({ 'jest.config.js': `module.exports = ${isOurs ? ours : plain};` })
        .jest([], { node }),
  };
}

const wrapped = (config) => `require('indirections/jest-config').withIndirections(${config})`;
const SWC_JEST = "{ transform: { '\\\\.[jt]s$': '@swc/jest' } }";
const LIKE_THE_PRESET = SWC_JEST.replace('@swc/jest', 'quiet-transform');
const TYPED = "require('./src/typed.ts').read();";

const RUNS = [
  inJest('with babel-jest', '{}', wrapped('{}'), TYPED),
  inJest('with @swc/jest', SWC_JEST, wrapped(SWC_JEST), TYPED),
  inJest('with our preset', LIKE_THE_PRESET, "{ preset: 'indirections' }", TYPED),
  {
    name: 'Vitest',
    files: { 'a.test.js': testFile("import { test } from 'vitest';", IMPORT) },
    run: (project, isOurs, node) =>
      project
        .write({
          'vitest.config.mjs': `import indirections from 'indirections/vite'; export default { plugins: [${isOurs ? 'indirections()' : ''}] };`,
        })
        .vitest([], { node }),
  },
  ...[REQUIRE, IMPORT].flatMap((work) => [
    {
      name: `node:test, ${work === REQUIRE ? 'require' : 'import'}`,
      files: { 'a.test.js': testFile("const { test } = require('node:test');", work) },
      run: (project, isOurs, node) =>
        project.node(
          // Node 22's loader keeps the `fs.readFileSync` that it finds at its start, and any `--import` starts it early.
          [
            `--import=${isOurs ? 'indirections/node-test' : 'data:text/javascript,'}`,
            '--test',
            'a.test.js',
          ],
          { node },
        ),
    },
    {
      name: `Mocha, ${work === REQUIRE ? 'require' : 'import'}`,
      files: { 'a.test.js': testFile('const test = it;', work) },
      run: (project, isOurs, node) =>
        project.node(
          [
            'node_modules/mocha/bin/mocha.js',
            ...(isOurs ? ['--require=indirections/mocha'] : []),
            'a.test.js',
          ],
          { node },
        ),
    },
  ]),
];

exports.SPIED_RUNS = RUNS;

/**
 * With module hooks and source maps on, Node itself turns a module's path into a URL a few more times.
 * Where hooks have a thread, it resolves an import there, out of any spy's sight.
 */
const isNodeFindingUsersFile = ({ call, isByNode }) =>
  isByNode && /^(?:path\.|fs\.realpathSync)/.test(call) && !/node_modules\/(?!late)/.test(call);

/** Node 22 and 24 read an imported file through the public `fs`. On the hooks' thread, no spy sees that. */
const isNodeReadingImport = ({ call, isByNode }) =>
  isByNode && /^fs\.(?:openSync file:\S+\.mjs|readSync |closeSync )$/.test(call);

exports.compareSpiedCalls = ({ name, files, run }, node, { readsOnHooksThread } = {}) => {
  const hidesRead = readsOnHooksThread && name.endsWith('import');
  const project = new Project({ ...SOURCES, ...files }).link();
  const [plain, ours] = [false, true].map((isOurs) => {
    for (const cache of ['.cache', '.jest-cache', '.vite'])
      rmSync(project.path(`node_modules/${cache}`), { recursive: true, force: true });
    const { status, output } = run(project, isOurs, node);
    assert.equal(status, 0, output);
    return (
      JSON.parse(project.read('calls.json'))
        .filter(
          (each) => !isNodeFindingUsersFile(each) && !(hidesRead && isNodeReadingImport(each)),
        )
        // Jest's cache has hashes and numbers in its file names.
        .map(({ call }) => call.replace(/\.jest-cache\S*/, '.jest-cache'))
    );
  });
  assert.ok(plain.some((call) => call.startsWith('fs.existsSync asked-by')));
  assert.deepEqual(ours, plain);
};
