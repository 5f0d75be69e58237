// What idle guards cost in real work and in depth of recursion. Each side runs in a process of its own.
import { cpSync } from 'node:fs';
import { Project } from '../test/support/project.cjs';
import { compare, interleave } from './measure.cjs';

const GUARD_FILES = `const { readFileSync, writeFileSync } = require('node:fs');
for (const filename of process.argv.slice(2)) {
  const { code, map } = require('indirections/swc').instrument(readFileSync(filename, 'utf8'), { filename, enabled: true, include: ['guarded/**'] });
  if (!map) throw new Error(filename + ' got no guards');
  writeFileSync(filename, code);
}`;

/** Each defines `work`, which runs once to warm up and is then timed. `from` is the folder of its side. */
const WORKLOADS = {
  'lodash: groups, sorts, merges and compares 20,000 orders': {
    files: ['lodash/lodash.js'],
    setUp: `const _ = require(from + '/lodash/lodash.js');
      const orders = _.times(20000, (id) => ({ id, user: { name: 'u' + (id * 7919) % 500 }, tags: ['a' + id % 7, 'b' + id % 11], net: id % 97 }));
      const work = () => {
        const totals = _.mapValues(_.groupBy(orders, 'user.name'), (group) => _.sumBy(group, 'net'));
        const copy = _.cloneDeep(_.orderBy(orders, ['net', 'id'], ['desc', 'asc']));
        return [totals, _.isEqual(_.sortBy(copy, 'id'), orders), _.uniq(_.flatMap(orders, 'tags')), _.merge({}, _.keyBy(orders, 'id'))];
      };`,
  },
  "prettier: formats lodash's core.js": {
    files: ['standalone.js', 'plugins/babel.js', 'plugins/estree.js'].map(
      (file) => `prettier/${file}`,
    ),
    setUp: `const [prettier, ...plugins] = ['standalone', 'plugins/babel', 'plugins/estree'].map((name) => require(from + '/prettier/' + name + '.js'));
      const text = readFileSync('plain/lodash/core.js', 'utf8');
      const work = () => prettier.format(text, { parser: 'babel', plugins });`,
  },
  "TypeScript: checks rxjs's source": {
    files: ['typescript/lib/typescript.js'],
    setUp: `const ts = require(from + '/typescript/lib/typescript.js');
      const options = { strict: true, noEmit: true, skipLibCheck: true, target: 'es2020', moduleResolution: 'bundler', module: 'esnext', types: [] };
      const work = () => ts.getPreEmitDiagnostics(ts.createProgram(['node_modules/rxjs/src/index.ts'], ts.convertCompilerOptionsFromJson(options, '.').options));`,
  },
};

const timing = (
  setUp,
) => `const { readFileSync } = require('node:fs'), from = './' + process.argv[2];
${setUp}
(async () => {
  await work();
  const start = performance.now();
  for (let run = 0; run < 3; run++) await work();
  console.log(performance.now() - start);
})();`;

function withBothSides(files) {
  const project = new Project({ 'guard.cjs': GUARD_FILES, ...files });
  const guard = (names) =>
    project.mustRun(process.execPath, ['guard.cjs', ...names.map((name) => `guarded/${name}`)]);
  const sidesOf = (script, ...args) =>
    Object.fromEntries(
      ['plain', 'guarded'].map((side) => [
        side,
        () => Number(project.mustRun(process.execPath, [script, side, ...args]).stdout),
      ]),
    );
  return { project, guard, sidesOf };
}

export function measureWork(rounds) {
  const { project, guard, sidesOf } = withBothSides();
  project.install('lodash@4.17.21', 'prettier@3.6.2', 'typescript@5.9.3').link();
  for (const side of ['plain', 'guarded'])
    for (const name of ['lodash', 'prettier', 'typescript'])
      cpSync(project.path(`node_modules/${name}`), project.path(`${side}/${name}`), {
        recursive: true,
      });
  return Object.entries(WORKLOADS)
    .map(([name, { files, setUp }], index) => {
      guard(files);
      project.write({ [`work${index}.cjs`]: timing(setUp) });
      const { plain, guarded } = interleave(sidesOf(`work${index}.cjs`), { rounds });
      return compare(name, guarded, plain);
    })
    .join('\n');
}

const RECURSIVE = `const counter = { depth: 0 };
function count(n) { counter.depth++; return n === 0 ? 0 : 1 + count(n - 1); }
const arrow = (n) => (counter.depth++, n === 0 ? 0 : 1 + arrow(n - 1));
class Counter { count(n) { counter.depth++; return n === 0 ? 0 : 1 + this.count(n - 1); } }
class Tree { size(node) { counter.depth++; return node ? 1 + this.size(node.next) : 0; } }
const pattern = ({ next }, seen = 1) => (counter.depth++, next ? pattern(next, seen + 1) : seen);
const ring = {};
ring.next = ring;
module.exports = { counter, forms: {
  function: () => count(1e6),
  arrow: () => arrow(1e6),
  method: () => new Counter().count(1e6),
  'method that passes a member': () => new Tree().size(ring),
  'arrow with a pattern and a default': () => pattern(ring),
} };`;

const DEPTH = `const { counter, forms } = require('./' + process.argv[2] + '/recursive.js');
try { forms[process.argv[3]](); } catch { console.log(counter.depth); }`;

export function measureDepth() {
  const { project, guard, sidesOf } = withBothSides({
    'plain/recursive.js': RECURSIVE,
    'guarded/recursive.js': RECURSIVE,
    'depth.cjs': DEPTH,
  });
  project.link();
  guard(['recursive.js']);
  return [
    'function',
    'arrow',
    'method',
    'method that passes a member',
    'arrow with a pattern and a default',
  ]
    .map((form) => {
      const { plain, guarded } = interleave(sidesOf('depth.cjs', form), { rounds: 3 });
      return compare(`depth of recursion: ${form}`, guarded, plain, { unit: 'calls' });
    })
    .join('\n');
}
