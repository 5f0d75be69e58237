// One line in a set-up file fences a whole suite, under each runner, and stops none of the runner's own work.
import { startFarServer } from '../../runtime/test/api/far-server.cjs';
import { MODULE } from '../../../test/support/hosts.cjs';
import { JEST_SET_UPS, Project } from '../../../test/support/project.cjs';

let far;
beforeAll(async () => void (far = await startFarServer()));
afterAll(() => far.stop());

const FILES = {
  'src/shop.js': `import { execFileSync } from 'node:child_process'; import { env } from 'node:process';
    export const price = (url) => fetch(url).then((response) => response.text(), () => 'fallback');
    export const version = () => { try { execFileSync(process.execPath, ['-v']); } catch {} };
    export const region = () => { try { return env.SHOP_REGION; } catch {} };`,
  'fence.js': `import { Behavior, Outside, setDefault } from 'indirections';
    setDefault([Outside.network(), Outside.processes(), Outside.env()], Behavior.Forbidden);`,
  'globals.js': "import { it } from 'node:test'; globalThis.it = it;",
  'a.test.js': `import { once } from 'node:events'; import { createServer } from 'node:http';
    import { price, region, version } from './src/shop.js';
    it('goes to the network', () => price(process.env.FAR));
    it('starts a child', () => version());
    it('reads a variable', () => region());
    it('stays inside', async () => {
      console.log('printed');
      const server = createServer((_, response) => response.writeHead(200, { connection: 'close' }).end('near'));
      await once(server.listen(0, '127.0.0.1'), 'listening');
      const answer = await price('http://127.0.0.1:' + server.address().port).finally(() => server.close());
      if (answer !== 'near') throw new Error(answer);
      // Time for a reporter to tell of the tests before.
      await new Promise((resolve) => setTimeout(resolve, 200));
    });`,
  'b.test.js': "it('does nothing', () => {});",
};

const TELL = `const tell = () => fetch(process.env.FAR, { method: 'POST', body: 'a test has ended' })
  .then(() => console.error('told'), (error) => console.log('the reporter was stopped', error));`;

const onJest = (engine, ...args) => {
  const files = JEST_SET_UPS[engine]({ reporters: ['default', './reporter.cjs'] });
  const config = files['jest.config.json'];
  config.setupFilesAfterEnv = [...(config.setupFilesAfterEnv ?? []), './fence.js'];
  const reporter = `${TELL} module.exports = class { onTestCaseResult() { return tell(); } };`;
  return {
    files: { ...files, 'reporter.cjs': reporter },
    run: (project, env) => project.jest(args, { env }),
    counts: /3 failed, 2 passed/,
  };
};

const onVitest = (pool, ...args) => ({
  files: {
    ...MODULE,
    'vitest.config.js': `import indirections from 'indirections/vitest'; ${TELL}
      export default { plugins: [indirections()], test: { globals: true, pool: '${pool}', setupFiles: ['./fence.js'], reporters: ['default', { onTestCaseResult: tell }] } };`,
  },
  run: (project, env) => project.vitest(args, { env }),
  counts: /3 failed \| 2 passed/,
});

const onMocha = (...args) => ({
  files: {
    ...MODULE,
    'reporter.cjs': `${TELL} const { Spec } = require('mocha').reporters;
      module.exports = class extends Spec { constructor(runner, options) { super(runner, options); runner.on('test end', tell); } };`,
  },
  run: (project, env) =>
    project.node(
      [
        ...'node_modules/mocha/bin/mocha.js -r indirections/mocha -r ./fence.js -R ./reporter.cjs'.split(
          ' ',
        ),
        ...[...args, 'a.test.js', 'b.test.js'],
      ],
      { env },
    ),
  counts: /2 passing.*\n +3 failing/,
});

const onNodeTest = (counts, ...args) => ({
  files: {
    ...MODULE,
    'reporter.js': `${TELL} export default async function* (events) { for await (const { type } of events) if (/test:(pass|fail)/.test(type)) await tell(); }`,
  },
  run: (project, env) =>
    project.node(
      [
        ...'--import indirections/node-test --import ./globals.js --import ./fence.js'.split(' '),
        ...['tap', './reporter.js'].flatMap((name) => [
          `--test-reporter=${name}`,
          '--test-reporter-destination=stdout',
        ]),
        ...args,
      ],
      { env },
    ),
  counts,
});

test.each([
  ['Jest on SWC, with workers', onJest('swc', '--maxWorkers=2', '--no-cache')],
  ['Jest on SWC, in band, with coverage', onJest('swc', '--runInBand', '--coverage')],
  ['Jest on Babel, in band', onJest('babel', '--runInBand')],
  ["Vitest's forks, with coverage", onVitest('forks', '--coverage')],
  ...['threads', 'vmForks', 'vmThreads'].map((pool) => [`Vitest's ${pool}`, onVitest(pool)]),
  ['Mocha', onMocha()],
  ['Mocha, in parallel', onMocha('--parallel', '--jobs=2')],
  ['node:test', onNodeTest(/# pass 2\n# fail 3/, '--test', 'a.test.js', 'b.test.js')],
  ['node:test, in one process', onNodeTest(/# pass 1\n# fail 3/, 'a.test.js')],
])('%s', async (_, { files, run, counts }) => {
  const before = await far.counts();
  const project = new Project({ ...FILES, ...files }).link();
  const { output } = run(project, { FAR: `http://127.0.0.1:${far.http}` });
  expect(output).toMatch(counts);
  for (const id of [`network 127.0.0.1:${far.http}`, 'process node', 'env SHOP_REGION'])
    expect(output).toMatch(new RegExp(`${id} was \\w+, but its behaviour is Forbidden`));
  expect(output).not.toContain('the reporter was stopped');
  const told = output.match(/\btold$/gm).length;
  expect((await far.counts()).messages).toBe(before.messages + told);
});

const UNFENCED = `it('is not fenced', async () => { await fetch(process.env.FAR); });`;
const UNENDED = {
  'a.test.js': `${FILES['fence.js']} it.skip('is skipped', () => {}); // ${'Jest starts with the longest file. '.repeat(9)}`,
  'b.test.js': `${FILES['fence.js']} throw new Error('does not load'); // ${'and then with this. '.repeat(9)}`,
  'c.test.js': UNFENCED,
};

test.each([
  ['Jest', JEST_SET_UPS.swc(), (project, env) => project.jest(['--runInBand'], { env })],
  [
    'Vitest',
    { ...onVitest('vmForks').files, 'fence.js': '' },
    (project, env) => project.vitest(['--maxWorkers=1', '--reporter=default'], { env }),
  ],
])(
  'under %s, the fence of a file that never ends does not reach the next file',
  (_, files, run) => {
    const project = new Project({ ...UNENDED, ...files }).link();
    const { output } = run(project, { FAR: `http://127.0.0.1:${far.http}` });
    expect(output).toMatch(/Tests:? +(1 skipped, 1 passed|1 passed \| 1 skipped)/);
  },
);

test("a transform of Jest's may start a child process", () => {
  const project = new Project({
    ...JEST_SET_UPS.swc({
      setupFilesAfterEnv: ['./fence.js'],
      transform: { '\\.txt$': './text.cjs' },
    }),
    'fence.js': FILES['fence.js'],
    'text.cjs': `exports.process = () => ({ code: require('node:child_process').execFileSync(process.execPath, ['-p', '"exports.n = 1"'], { encoding: 'utf8' }) });`,
    'one.txt': '',
    'a.test.js': "it('loads', () => expect(require('./one.txt').n).toBe(1));",
  }).link();
  expect(project.jest().output).toMatch(/1 passed, 1 total/);
});

test('in a script, a forbidden contact is reported at the end, with a failing exit code', () => {
  const project = new Project({
    ...MODULE,
    ...FILES,
    'main.js': "import './fence.js'; import { version } from './src/shop.js'; version();",
  }).link();
  const { status, stderr } = project.node([
    '--pending-deprecation',
    '--import=indirections/register',
    'main.js',
  ]);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^indirections: a call was Forbidden.\n.*process node[^]*src\/shop.js:3/),
  ]);
});

test('an import of env that the runner has copied ahead of the fence is reported as a miss', () => {
  const project = new Project({
    ...FILES,
    ...onVitest('vmForks').files,
    'fence.js': '',
    'a.test.js': `import { region } from './src/shop.js'; import { Behavior, Outside, setDefault } from 'indirections';
      it('fails', () => { setDefault(Outside.env(), Behavior.Forbidden); expect(region()).toBe('eu'); });`,
  }).link();
  expect(project.vitest(['--reporter=default']).output).toContain(
    'Outside.env() does not see what src/shop.js reads through its variable env.',
  );
});

const FORGETS = `import { stat } from 'node:fs/promises';
  it('forgets', () => void (async () => {
    for (let turn = 0; turn < 200; turn++) await stat('.');
    await fetch(process.env.FAR);
  })().catch(() => {}));`;

test.each([
  ['Jest', onJest('swc', '--runInBand', 'a.test'), 1],
  ['Mocha', onMocha(), 1],
  [
    "Mocha's workers",
    onMocha('--parallel', '--jobs=2', ...'cdef'.split('').map((name) => `${name}.test.js`)),
    null,
  ],
  ["Vitest's forks", onVitest('forks', '--no-isolate'), null],
])(
  "under %s, a request that no test awaits is stopped after its file's end",
  async (_, { files, run }, status) => {
    const tests = Object.fromEntries([...'abcdef'].map((name) => [`${name}.test.js`, FORGETS]));
    const reporter = { 'reporter.cjs': 'module.exports = class {};' };
    const config = files['vitest.config.js']?.replace('onTestCaseResult: tell', '');
    const project = new Project({
      ...FILES,
      ...files,
      ...tests,
      ...reporter,
      ...(config && { 'vitest.config.js': config }),
    }).link();
    const before = await far.counts();
    const done = run(project, { FAR: `http://127.0.0.1:${far.http}` });
    expect(await far.counts()).toEqual(before);
    if (status)
      expect(done).toMatchObject({ status, output: expect.stringContaining('is Forbidden') });
  },
);

test('a mock in the place of http2.connect is refused, and spoils no later fence', () => {
  const main = `const http2 = require('node:http2'), { connect } = http2, { Behavior, Outside, setDefault } = require('indirections');
    const fence = () => setDefault(Outside.network(), Behavior.NotImplemented);
    http2.connect = () => new (require('node:events'))();
    try { fence(); } catch (error) { console.log(error.message); }
    http2.connect = connect;
    console.log(fence().calls);`;
  const { output } = new Project({ 'main.js': main })
    .link()
    .node(['--import=indirections/register', 'main.js']);
  expect(output).toMatch(/needs the real http2.connect.*\n\[\]/);
});

test.each([
  [
    'skips itself',
    "it('a', async (context) => { await price(process.env.FAR); context.skip(); });",
  ],
  ['is in a file that is skipped whole', "await price(process.env.FAR); it.skip('a', () => {});"],
  ["is in a file's clean-up", "beforeAll(() => () => price(process.env.FAR)); it('a', () => {});"],
  [
    "is in a file's fixture",
    `const db = [async ({}, use) => { await use(1); await price(process.env.FAR); }, { scope: 'file' }];
    it.extend({ db })('a', ({ db }) => {});`,
  ],
])('under Vitest, a forbidden contact fails the run though its code %s', async (_, tests) => {
  const project = new Project({
    ...FILES,
    ...onVitest('forks').files,
    'a.test.js': `import { price } from './src/shop.js'; ${tests}`,
  }).link();
  const before = await far.counts();
  const env = { FAR: `http://127.0.0.1:${far.http}` };
  expect(project.vitest(['--reporter=default', 'a.test'], { env })).toMatchObject({
    status: 1,
    output: expect.stringContaining('is Forbidden'),
  });
  expect(await far.counts()).toEqual(before);
});

test("another tool's mock of a built-in ends with its test, though a fence has copied it to the imports", () => {
  const project = new Project({
    'a.test.mjs': `import assert from 'node:assert'; import fs, { existsSync } from 'node:fs'; import { before, describe, mock, test } from 'node:test';
      import { setTimeout } from 'node:timers/promises'; import { Behavior, Outside, setDefault } from 'indirections';
      test('mocks', (t) => {
        t.mock.method(fs, 'existsSync', () => true);
        t.mock.timers.enable({ apis: ['setTimeout'] });
        setDefault(Outside.env(), Behavior.Fallthrough);
      });
      test('does not', async () => { assert(!existsSync('missing')); await setTimeout(1); });
      describe('a later mock', () => {
        before(() => { mock.timers.enable({ apis: ['setTimeout'] }); fs.existsSync = () => true; });
        test('is not copied', async () => { assert(!existsSync('missing')); await setTimeout(1); });
      });`,
  }).link();
  const args = ['--import=indirections/node-test', '--test-reporter=tap', 'a.test.mjs'];
  expect(project.node(args).output).toMatch(/# pass 3\n# fail 0/);
});

test('what inherits from process.env keeps its writes to itself', () => {
  const project = new Project({
    'child.js':
      "exports.modeOfChild = () => Object.assign(Object.create(process.env), { SHOP_MODE: 'live' }).SHOP_MODE;",
    'a.test.js': `const { result } = require('indirections').trace(require('./child').modeOfChild);
      console.log(result, process.env.SHOP_MODE);`,
  }).link();
  expect(project.node(['--import=indirections/register', 'a.test.js']).output).toBe(
    'live undefined\n',
  );
});
