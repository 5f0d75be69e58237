// No result may depend on what an import, a package's inner function or the project's folder is called.
import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { Project } from '../../../test/support/project.cjs';

const LIBRARY = `const registry = new Set();
function compare(a, b) { return a - b; }
function Old() { this.by = 'real'; }
Old.prototype.tell = function () {};
class Base { constructor() { this.by = 'real'; } read(done) { done(null, 'real'); } }
function applyTo(list, fn) { return list.slice().sort(fn); }
function remember(item) { registry.add(item); }
function knows(item) { return registry.has(item); }
class Box { #items = new Set(); put(item) { this.#items.add(item); } holds(item) { return this.#items.has(item); } }
function isOld(Class) { return Class === Old; }
module.exports = { compare, Old, Base, applyTo, remember, knows, isOld, box: new Box() };`;

/** Each `$name` is what the project calls that import. */
const FILES = {
  'src/price.js': "exports.price = function price() { return 'real'; };",
  'src/app.js': `const { compare: $compare, Old: $Old, Base: $Base, applyTo: $applyTo, remember: $remember, knows: $knows, isOld: $isOld } = require('lib');
    const { promisify: $promisify } = require('node:util'), { price: $price } = require('./price');
    const client = (exports.client = new $Base()), read = $promisify(client.read).bind(client);
    class Derived extends $Base {}
    class FromOld extends $Old {}
    exports.uses = {
      sorted: () => [1, 2].toSorted($compare),
      applied: () => $applyTo([1, 2], $compare),
      same: async () => (await Promise.resolve($compare)) === $compare,
      known: () => $knows($applyTo),
      boxed: () => require('lib').box.holds($applyTo),
      token: () => $isOld($Old),
      derived: () => [new Derived().by, new FromOld().by],
      read: () => read(),
    };
    $remember($applyTo);
    require('lib').box.put($applyTo);
    exports.price = (n) => $price(n);
    exports.nameOf = (user) => typeof user.name;`,
  'a.test.js': `const { fake, replace, spy } = require('indirections'), lib = require('lib'), app = require('./src/app');
    const { price: $price } = require('./src/price'), { nameOf } = app;
    replace(lib.compare, (a, b) => b - a);
    replace(lib.Base, function () { this.by = 'replaced'; });
    replace(lib.Old, function () { this.by = 'replaced'; });
    replace(app.client, 'read', (done) => done(null, 'replaced'));
    spy(lib.applyTo);
    (async () => {
      const results = { memberOfFake: nameOf(fake({})) };
      for (const [name, use] of Object.entries(app.uses)) results[name] = await use();
      const mock = spy($price);
      mock.mockImplementation((n) => (n > 0 ? app.price(n - 1) : 'replaced'));
      results.backThroughProject = app.price(1);
      mock.mockImplementation((n) => (n > 0 ? $price(n - 1) : 'replaced'));
      results.backByTest = app.price(1);
      const saved = $price;
      mock.mockImplementation(() => saved());
      results.saved = app.price(1);
      console.log(JSON.stringify(results));
    })();`,
};

const EXPECTED = {
  memberOfFake: 'function',
  sorted: [2, 1],
  applied: [2, 1],
  same: true,
  known: true,
  boxed: true,
  token: true,
  derived: ['replaced', 'replaced'],
  read: 'replaced',
  backThroughProject: 'replaced',
  backByTest: 'replaced',
  saved: 'real',
};

const IMPORTS = [
  'compare',
  'Old',
  'Base',
  'applyTo',
  'remember',
  'knows',
  'isOld',
  'promisify',
  'price',
];
const ALIASES = [
  'on',
  'has',
  'getAll',
  'toSorted',
  'Sort',
  'e',
  'use',
  'bind',
  'apply',
  'original',
  'map',
  'createElement',
];
const FOLDERS = [
  'shop',
  'jest-demo',
  'pretty-format',
  'chai',
  '__tests__',
  'a.test',
  'node_modules/shop',
];

function resultsWith({ aliases, isMinified, folder }) {
  const rename = (text) => text.replace(/\$(\w+)/g, (_, name) => aliases[IMPORTS.indexOf(name)]);
  const project = new Project({}).link();
  project.write({
    ...Object.fromEntries(
      Object.entries(FILES).map(([path, text]) => [`${folder}/${path}`, rename(text)]),
    ),
    [`${folder}/package.json`]: {},
    [`${folder}/node_modules/lib/index.js`]: transformSync(LIBRARY, {
      minify: isMinified,
      format: 'cjs',
    }).code,
  });
  const { stdout, output } = project.node(['--import=indirections/register', 'a.test.js'], {
    cwd: folder,
  });
  return stdout ? JSON.parse(stdout) : output;
}

test('with the names as written', () => {
  expect(resultsWith({ aliases: IMPORTS, isMinified: false, folder: 'shop' })).toEqual(EXPECTED);
});

test.each(FOLDERS)('with other names, in the folder %s', (folder) => {
  const size = { minLength: IMPORTS.length, maxLength: IMPORTS.length };
  const renamings = fc.record({
    aliases: fc.shuffledSubarray(ALIASES, size),
    isMinified: fc.boolean(),
  });
  fc.assert(
    fc.property(
      renamings,
      (renaming) => void expect(resultsWith({ ...renaming, folder })).toEqual(EXPECTED),
    ),
    { seed: FOLDERS.indexOf(folder), numRuns: 3, endOnFailure: true },
  );
});
