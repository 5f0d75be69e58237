// Runs each tool's best try at each row of the comparison in docs/moving-over.md, and checks the table.
import assert from 'node:assert';
import { readFileSync } from 'node:fs';
import { JEST_SET_UPS, Project } from '../support/project.cjs';

import { compareDoubles, MAKERS } from './doubles.mjs';

const SHOP = `
  function rate() { return 1; }
  function hidden() { return 1; }
  class Till {
    constructor() { this.start = 1; }
    #round() { return 1; }
    ring() { return this.#round(); }
  }
  const viaRate = () => rate();
  const viaHidden = () => hidden();
  const viaNew = () => new Till().start;
  function viaNested() { const inner = () => 1; return inner(); }`;
const EXPORTS = '{ rate, Till, viaRate, viaHidden, viaNew, viaNested }';
const USER =
  'const viaImport = () => shop.rate(); const kept = shop.rate; const viaKept = () => kept();';

const SOURCES = {
  'src/shop.js': `${SHOP} export ${EXPORTS};`,
  'src/user.js': `import * as shop from './shop.js'; ${USER} export { viaImport, viaKept };`,
  'src/addon.js': "export const load = () => 1; throw new Error('no addon here');",
  'src/native.js': "import { load } from './addon.js'; export const viaAddon = () => load();",
  // Sinon cannot change an ES module, and rewire cannot load one.
  'cjs/shop.js': `${SHOP} module.exports = ${EXPORTS};`,
  'cjs/user.js': `const shop = require('./shop.js'); ${USER} module.exports = { viaImport, viaKept };`,
  'cjs/addon.js': "exports.load = () => 1; throw new Error('no addon here');",
  'cjs/native.js': "const { load } = require('./addon.js'); exports.viaAddon = () => load();",
};

// A try succeeds where `call` gives 2. `key` of `owner` is what a tool without ids can name.
const ROWS = [
  { row: 'An export, called from another file', key: 'rate', from: 'user', call: 'viaImport()' },
  {
    row: 'The same, through a reference taken on import',
    key: 'rate',
    from: 'user',
    call: 'viaKept()',
    variable: 'kept',
  },
  { row: 'An export, called in its own file', key: 'rate', call: 'viaRate()' },
  { row: 'A function that is not exported', key: 'hidden', call: 'viaHidden()' },
  {
    row: 'A constructor, called in its own file',
    key: 'Till',
    id: 'Till.constructor',
    call: 'viaNew()',
    body: 'function () { this.start = 2; }',
  },
  { row: 'A function inside another', key: 'inner', id: 'viaNested.inner', call: 'viaNested()' },
  {
    row: 'A `#private` method',
    key: '#round',
    owner: '.Till.prototype',
    id: 'Till.#round',
    call: 'Till.prototype.ring.call(new used.Till())',
  },
  {
    row: 'A module that must not load',
    key: 'load',
    file: 'addon',
    from: 'native',
    call: 'viaAddon()',
  },
].map((row) => ({ file: 'shop', from: 'shop', owner: '', id: row.key, body: '() => 2', ...row }));

const withFactory =
  (api, original) =>
  ({ file, from, key, body, call }) => `
  import * as used from '../src/${from}.js';
  ${api}.mock('../src/${file}.js', ${original(file, `'${key}': ${body}`)});
  test('it', () => expect(used.${call}).toBe(2));`;

const inNode = (change) => (row) => `
  require('node:test').test('it', () => { ${change(row)} require('node:assert').equal(used.${row.call}, 2); });`;

const TOOLS = {
  indirections: {
    run: (project, file) => project.jest(['--config', '{"preset":"indirections"}', file]),
    test: ({ file, from, id, body, call }) => `import { replace } from 'indirections';
      test('it', () => { replace('src/${file}.js:${id}', ${body}); const used = require('../src/${from}.js'); expect(used.${call}).toBe(2); });`,
  },
  '`jest.mock`': {
    run: (project, file) => project.jest([file]),
    test: withFactory(
      'jest',
      (file, entry) =>
        `() => ({ ${file === 'shop' ? "...jest.requireActual('../src/shop.js')," : ''} ${entry} })`,
    ),
  },
  '`vi.mock`': {
    run: (project, file) => project.vitest(['--globals', file]),
    test: withFactory(
      'vi',
      (file, entry) =>
        `async (actual) => ({ ${file === 'shop' ? '...(await actual()),' : ''} ${entry} })`,
    ),
  },
  Sinon: {
    run: (project, file) => project.node([file]),
    test: inNode(
      ({ file, from, owner, key, body }) =>
        `require('sinon').stub(require('../cjs/${file}.js')${owner}, '${key}').callsFake(${body}); const used = require('../cjs/${from}.js');`,
    ),
  },
  rewire: {
    run: (project, file) => project.node([file]),
    test: inNode(
      ({ from, key, body, variable = from === 'user' ? `shop.${key}` : key }) =>
        `const used = require('rewire')('../cjs/${from}.js'); used.__set__('${variable}', ${body});`,
    ),
  },
};

const project = new Project({
  ...SOURCES,
  'babel.config.json': { presets: JEST_SET_UPS.babel()['babel.config.json'].presets },
})
  .install('--legacy-peer-deps', 'sinon@21', 'rewire@9', 'jest-mock-extended@4')
  .link();

const found = ROWS.map((row) => [
  row.row,
  ...Object.values(TOOLS).map(({ run, test }) => {
    project.write({ 'test/try.test.js': test(row) });
    const { status, output } = run(project, 'test/try.test.js');
    if (process.argv.includes('--verbose') && status !== 0) console.log(output);
    return status === 0 ? 'yes' : 'no';
  }),
]);

const docs = readFileSync('docs/moving-over.md', 'utf8');

function checkTable(heading, tools, expected) {
  const [table] = /^\|[^]*?\n(?!\|)/m.exec(docs.split(`# ${heading}\n`)[1]);
  const [head, , ...rows] = table.match(/^\|.*/gm).map((line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
  assert.deepEqual([head.slice(1), ...rows], [tools, ...expected]);
  console.log(`comparison: ${expected.length} rows agree with the docs`);
}

checkTable('Comparison', Object.keys(TOOLS), found);
checkTable('Comparison of doubles', Object.keys(MAKERS), compareDoubles(project));
