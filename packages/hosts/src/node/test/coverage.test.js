// V8's counts as Node writes them, however a process or a thread ends. test/coverage has real tools and packages.
import { readdirSync, rmSync } from 'node:fs';
import { Project } from '../../../../../test/support/project.cjs';

const LIBRARY = `const made = () => Math.abs(-1);
exports.pick = function (a, b = made() ? 1 : 2) {
  if (a) return [a].map((n) => n)?.at(0);
  const inner = () => b, other = { read() { return b ?? 0; } };
  return inner() + other.read();
};
(function given(now = new Date()) {})(0);
exports.late = (a) => (a ? 1 : 2);
function Cache() {}
Cache.prototype.get = function () {};
exports.never = class Never { size = made() || 2; static { Math.abs(1); } };`;

const USE = "const lib = require('./lib.js'); lib.pick(1);";
const worker = (then) =>
  `const { Worker } = require('node:worker_threads'); const worker = new Worker('./thread.js'); worker.once('message', () => { ${then} });`;

const PROGRAMS = {
  'ends by itself': USE,
  'calls process.exit': `${USE} process.exit(); lib.pick(0);`,
  'runs code in an exit listener, which exits': `${USE} process.on('exit', () => { lib.late(1); process.exit(); });`,
  throws: `${USE} throw new Error('on purpose');`,
  'sends itself a signal': `${USE} process.kill(process.pid, 'SIGTERM');`,
  'sends itself a signal by its number': `${USE} process.kill(process.pid, 15);`,
  'sends a signal to its id as text': `${USE} process.kill(String(process.pid));`,
  'handles a signal that it sends by its number': `${USE} process.on('SIGTERM', () => lib.pick(0)); process.kill(process.pid, 15); setTimeout(() => {}, 50);`,
  'throws in an exit listener': `${USE} process.on('exit', () => { throw new Error('on purpose'); });`,
  'leaves mocks in place': `${USE} JSON.stringify = JSON.parse = () => { throw new Error(); }; delete globalThis.SharedArrayBuffer;`,
  'takes its counts early too': `${USE} require('node:v8').takeCoverage(); lib.pick(0);`,
  'takes its counts, and is killed': `${USE} require('node:v8').takeCoverage(); require('node:child_process').execSync('kill -9 ' + process.pid);`,
  'forgets the module': `require('./lib.js').pick(0); const kept = require('./lib.js').pick;
    delete require.cache[require.resolve('./lib.js')]; module.children = []; setTimeout(() => (gc(), kept(1)));`,
  'forks a child': "require('node:child_process').fork('./child.js');",
  'has a worker that ends': worker('worker.postMessage(0);'),
  'terminates a worker': worker('worker.terminate();'),
  'leaves a worker running': worker('worker.unref();'),
};

function countsIn(project) {
  return readdirSync(project.path('counts'))
    .map((name) => JSON.parse(project.read(`counts/${name}`)))
    .flatMap(({ result, 'source-map-cache': maps = {} }) =>
      result
        .filter(({ url }) => url.endsWith('/project/lib.js'))
        .map(({ url, functions }) => JSON.stringify({ functions, map: maps[url] }, null, 1)),
    )
    .sort();
}

const project = new Project({
  'lib.js': LIBRARY,
  'child.js': USE,
  'thread.js': `${USE} const { parentPort } = require('node:worker_threads'); parentPort.once('message', () => {}); parentPort.postMessage(0);`,
  'guards.js':
    "console.log(Function.prototype.toString.call(require('./lib.js').late, '__indirections__'));",
}).link();
const env = { NODE_V8_COVERAGE: project.path('counts') };
const OURS = '--import=indirections/register';

test('the library gets guards under coverage', () => {
  expect(project.node([OURS, 'guards.js'], { env }).stdout).toContain('.result()');
});

test.each(Object.keys(PROGRAMS))('the counts are as without us for a process that %s', (name) => {
  project.write({ 'main.js': PROGRAMS[name] });
  const [plain, ours] = [[], [OURS]].map((flags) => {
    rmSync(project.path('counts'), { recursive: true, force: true });
    const { status, stdout, stderr } = project.node([...flags, '--expose-gc', 'main.js'], { env });
    return { status, stdout, isQuiet: stderr === '', counts: countsIn(project) };
  });
  expect(plain.counts).not.toEqual([]);
  expect(ours).toEqual(plain);
});

test('code that runs once `emit` has returned, as for signal-exit, is counted in its true place', () => {
  project.write({
    'main.js': `${USE} const { emit } = process;
      process.emit = (...args) => [emit.apply(process, args), args[0] === 'exit' && lib.late(1)][0];`,
  });
  const [plain, ours] = [[], [OURS]].map((flags) => {
    rmSync(project.path('counts'), { recursive: true, force: true });
    project.node([...flags, 'main.js'], { env });
    const functions = countsIn(project).flatMap((text) => JSON.parse(text).functions);
    return functions.filter(
      ({ functionName, ranges }) => functionName === 'exports.late' && ranges[0].count,
    );
  });
  expect(plain).toHaveLength(1);
  expect(ours).toEqual(plain);
});

test("Node's runner reports the same where it runs in the test's own process", () => {
  project.write({ 'a.test.js': `require('node:test').test('picks', () => { ${USE} });` });
  const [plain, ours] = [[], ['--import=indirections/node-test']].map((flags) =>
    project
      .node([...flags, '--experimental-test-coverage', 'a.test.js'])
      .stdout.match(/lib\.js.*/g),
  );
  expect(plain).toHaveLength(1);
  expect(ours).toEqual(plain);
});

test('a folder with characters that a URL may escape', () => {
  project.write({ 'a~[b]/project/lib.js': LIBRARY, 'a~[b]/project/main.js': USE });
  const [plain, ours] = [[], [OURS]].map((flags) => {
    rmSync(project.path('counts'), { recursive: true, force: true });
    project.node([...flags, 'a~[b]/project/main.js'], { env });
    return countsIn(project);
  });
  expect(plain).toHaveLength(1);
  expect(ours).toEqual(plain);
});
