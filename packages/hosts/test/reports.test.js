import { MODULE, VITEST_CONFIG } from '../../../test/support/hosts.cjs';
import { JEST_SET_UPS, Project } from '../../../test/support/project.cjs';

const FILES = {
  'src/price.js': `export const rate = () => 2; export const fee = () => 1; export const tip = () => 1;
    export const boundTip = tip.bind(null);
    export function safely() { try { return fee(); } catch { return 0; } }`,
  'globals.js': `import * as all from 'node:test'; Object.assign(globalThis, { it: all.it, describe: all.describe, before: all.before, beforeEach: all.beforeEach });`,
};
const HEAD = `import { Behavior, isolate, replace, setDefault, spy } from 'indirections'; import assert from 'node:assert';
  import { boundTip, fee, rate, safely, tip } from './src/price.js';\n`;

const node = (line) => (project) => project.node([...line.split(' '), 'a.test.js']);
const HOSTS = [
  ['Jest on SWC', JEST_SET_UPS.swc(), (project) => project.jest()],
  ['Jest on Babel', JEST_SET_UPS.babel(), (project) => project.jest()],
  [
    'Vitest',
    { ...MODULE, 'vitest.config.js': VITEST_CONFIG },
    (project) => project.vitest(['--globals']),
  ],
  ['Mocha', MODULE, node('node_modules/mocha/bin/mocha.js -r indirections/mocha')],
  [
    'node:test',
    MODULE,
    node('--import indirections/node-test --import ./globals.js --test-reporter=tap'),
  ],
];

const FAILING = `${HEAD}
  it('an id', () => { replace('src/prize.js:rate', () => 5); assert.equal(rate(), 5); });
  it('bodies', () => {
    isolate(() => void replace(tip, () => 5));
    spy(rate).mockReturnValue(1).mockReturnValue(2).calledWith('x').mockReturnValueOnce(3);
    assert.equal(rate(), 0);
  });
  it('swallowed', () => { setDefault(fee, Behavior.NotImplemented); assert.equal(safely(), 1); });
  it('not swallowed', () => { setDefault(tip, Behavior.NotImplemented); tip(); });
  (it.concurrent ?? it)('concurrent', async () => { replace(safely, () => 5); await null; assert.fail(); });
  it('passes', () => { replace(fee, () => 5); setDefault(rate, Behavior.NotImplemented); assert.throws(rate); });`;

const ELSEWHERE = `${HEAD} import { execFileSync, spawn } from 'node:child_process'; import { once } from 'node:events';
  import { createServer } from 'node:http'; import { Worker } from 'node:worker_threads'; import { fake } from 'indirections';
  it('a worker', async () => { replace(rate, () => 5); await once(new Worker('', { eval: true, execArgv: [] }), 'exit'); assert.fail(); });
  it('a child', async () => { const child = spawn(process.execPath, ['-v']); replace(fee, () => 5); await once(child, 'exit'); assert.fail(); });
  it('a child, at once', () => { replace(safely, () => 5); execFileSync(process.execPath, ['-v']); assert.fail(); });
  it('none', () => { replace(tip, () => 5); fake().users.find.mockReturnValue(1); assert.fail(); });
  it('a bound one', () => { replace('src/price.js:boundTip', () => 5); assert.equal(boundTip(), 5); });
  it('an SDK', async () => {
    const server = createServer((_, response) => response.writeHead(200, { connection: 'close' }).end());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    replace(fetch, async () => new Response());
    await fetch('http://127.0.0.1:' + server.address().port + '/secret');
    server.close();
    assert.fail();
  });`;

const STRICT = `${HEAD}
  describe('a block', () => {
    (globalThis.before ?? beforeAll)(() => void replace(rate, () => 5));
    it('has it', () => assert.equal(rate(), 5));
    it('need not call it', () => { replace(tip); spy(fee); });
  });
  describe('afterwards', () => {
    it('prints', () => console.log('rate is ' + rate()));
    it('leaves one unused', () => void spy(fee).mockReturnValueOnce(1));
    it('matches', () => {
      const mock = spy(tip);
      mock.calledWith({ at: new Date(1), tags: new Set([[1], 2]) }).mockReturnValue(7);
      assert.deepEqual([2, 1].map((at) => tip({ at: new Date(at), tags: new Set([2, [1]]) })), [1, 7]);
    });
  });`;

const SEEN = `${HEAD} import { fake } from 'indirections'; import { total } from './src/more.js';
  it('saw it', () => { setDefault(fee, Behavior.NotImplemented); assert.throws(() => total(), /fee/); assert.fail(); });
  it('made the call', () => { setDefault(tip, Behavior.NotImplemented); try { tip(); } catch {} assert.fail(); });
  it('a fake', () => {
    const mailer = fake({});
    mailer.queue.send();
  });
  describe('many stubs', () => {
    beforeEach(() => { for (const key of ['abs', 'cos', 'sin', 'tan', 'log', 'exp']) replace(Math, key, () => 0); });
    it('and one of its own', () => { replace(rate, () => 5); assert.fail(); });
  });`;

const MISSES = `${HEAD} import os from 'node:os'; import { listen } from './src/more.js';
  describe('a block', () => {
    beforeEach(async () => { await null; replace(rate, () => 5); });
    it('leaves the stub of its hook', () => {});
    it('leaves its own', async () => { await null; replace(fee, () => 5); });
    it('misses', () => { replace(os.hostname); listen(); });
  });`;

const MORE = {
  'src/more.js': `import { EventEmitter } from 'node:events'; import { hostname } from 'node:os'; import { fee } from './price.js';
    export const total = () => fee() + 1;
    export const listen = () => new EventEmitter().on('a', hostname);`,
};

describe.each(HOSTS)('%s', (_, setUp, run) => {
  test('a failing test says where its code may have run unreplaced', () => {
    const { output } = run(new Project({ ...setUp, ...FILES, 'a.test.js': ELSEWHERE }).link());
    const text = output.replaceAll('\\', '');
    expect(text).toMatch(
      /price\.js:boundTip was never called\. A call by .* needs \{ everywhere: true \}/,
    );
    expect(text).toContain('rate was never called. A worker thread was started');
    expect(text).toContain('fee was never called. A child process was started');
    if (process.platform === 'linux')
      expect(text).toContain('safely was never called. A child process');
    expect(text).toMatch(/tip was never called\.(?! A)[^]*users\.find was never called/);
    expect(text).toMatch(
      /A request to http:\/\/127\.0\.0\.1:\d+ went out for real.*everywhere: true/,
    );
  });

  test('a failing test says what is known, and no other does', () => {
    const { output } = run(new Project({ ...setUp, ...FILES, 'a.test.js': FAILING }).link());
    const text = output.replaceAll('\\', '');
    const notes = new Set(
      text.match(/- (?:The body|A NotImpl|'src).*/g).map((line) => line.slice(2, 68)),
    );
    expect([...notes].sort()).toEqual([
      "'src/prize.js:rate' matched nothing. No such file has loaded with ",
      'A NotImplementedError was swallowed: src/price.js:fee() was called',
      "The body that mockReturnValueOnce set for src/price.js:rate('x') w",
      'The body that replace set for src/price.js:safely was never called',
      'The body that replace set for src/price.js:tip was never called.',
    ]);
    expect(text).toContain("Nearest: 'src/price.js:rate'");
    expect(text).toContain("replace('src/price.js:fee', () => …)");
  });

  test('the notes leave out what the test has seen, and put its own settings first', () => {
    const { output } = run(new Project({ ...setUp, ...FILES, ...MORE, 'a.test.js': SEEN }).link());
    expect(output).not.toContain('swallowed');
    expect(output).toContain('give it a body: mailer.queue.send.mockReturnValue(…)');
    expect(output).toMatch(/noticed:\s+.*price\.js:rate was never called(?:.*\n){5}.*… and 2 more/);
  });

  test("strict: 'test' fails a test for its own body and its own miss, and not for a hook's", () => {
    const config = { 'indirections.config.json': { strict: 'test' } };
    const { output } = run(
      new Project({ ...setUp, ...FILES, ...MORE, ...config, 'a.test.js': MISSES }).link(),
    );
    expect(output).toMatch(/2 failed[,| ]+1 passed|1 passing.*\s+2 failing|# pass 1\n# fail 2/);
    expect(output).toContain('.on was given the real os.hostname');
    expect(output).toContain('price.js:fee was never called');
  });

  test('strict', () => {
    const project = new Project({ ...setUp, ...FILES, 'a.test.js': STRICT }).link();
    expect(run(project)).toMatchObject({ status: 0, output: expect.stringContaining('rate is 5') });
    const { output } = run(project.write({ 'indirections.config.json': { strict: true } }));
    expect(output).toContain('rate is 2');
    expect(output).toMatch(
      /mockReturnValueOnce set for src\/price.js:fee was never called\.\s+The option `strict`/,
    );
    expect(output).toMatch(/1 failed[,| ]+4 passed|[45] passing.*\s+1 failing|# pass 4\n# fail 1/);
  });
});

test('Jest explains a snapshot that does not match', () => {
  const source = `${HEAD}it('snapshot', () => { replace(fee, () => 5); replace(Math, 'random', () => 0); expect(rate()).toMatchInlineSnapshot('5'); });`;
  const { output } = new Project({ ...JEST_SET_UPS.swc(), ...FILES, 'a.test.js': source })
    .link()
    .jest();
  expect(output).toMatch(
    /Received: 2[^]*price.js:fee was never called.\s+- .*Math.random was never called\.\n/,
  );
});

test('a module that jest.mock has made is a target', () => {
  const source = `${HEAD}import * as price from './src/price.js'; jest.mock('./src/price.js');
    it('accepts', () => {
      spy(price, 'rate').mockReturnValueOnce(5);
      expect([price.rate(), price.rate()]).toEqual([5, undefined]);
      expect(spy(fee).calls).toEqual([]);
    });`;
  const { output } = new Project({ ...JEST_SET_UPS.swc(), ...FILES, 'a.test.js': source })
    .link()
    .jest();
  expect(output).toMatch(/1 passed, 1 total/);
});

test("another tool's spy over a replaced built-in is a miss", () => {
  const source = `${HEAD}import { roll } from './src/roll.js';
    it('spies', () => { setDefault(Math, Behavior.DefaultValue); jest.spyOn(Math, 'random'); expect(roll()).toBeUndefined(); });`;
  const files = { 'src/roll.js': 'export const roll = () => Math.random();', 'a.test.js': source };
  expect(new Project({ ...JEST_SET_UPS.swc(), ...FILES, ...files }).link().jest().output).toContain(
    "Another tool's spy has taken the place of Math.random",
  );
});

test.each([
  [false, 0],
  [true, 1],
])(
  'with no test around it and strict %s, an id that matched nothing is reported at exit',
  (strict, status) => {
    const project = new Project({
      ...MODULE,
      ...FILES,
      'indirections.config.json': { strict },
      'main.js': `${HEAD}replace('src/prize.js:rate', () => 5); replace('src/price.js:fee', () => 5);`,
    }).link();
    expect(project.node(['--import', 'indirections/register', 'main.js'])).toMatchObject({
      status,
      stderr: expect.stringMatching(
        /never found its target.\n.*'src\/prize.js:rate' matched nothing[^]*main\.js:3/,
      ),
    });
  },
);

const OVER_A_FENCE = {
  'src/roll.js': 'export const roll = () => Math.random();',
  'indirections.config.json': { strict: true },
};
const FENCES_MATH = `${HEAD}import { roll } from './src/roll.js';
  const fence = () => setDefault(Math, Behavior.DefaultValue);`;

test.each([
  [
    'node:test',
    `it('spy', (t) => { fence(); t.mock.method(Math, 'random'); roll(); });
    it('stub', (t) => { fence(); t.mock.method(Math, 'random', () => 1); roll(); });
    it('restored', (t) => { const { mock } = t.mock.method(Math, 'random'); replace(Math, 'random', () => 7); mock.restore(); assert.equal(roll(), 7); });`,
    /not ok 1 - spy[^]*\nok 2 - stub[^]*\nok 3 - restored/,
  ],
  [
    'Vitest',
    `afterEach(() => vi.restoreAllMocks());
    it('stub', () => { fence(); const { random } = Math; Math.random = vi.fn(); roll(); Math.random = random; });
    it('spy', () => { fence(); vi.spyOn(Math, 'random'); roll(); });`,
    /✓ stub[^]*× spy/,
  ],
])(
  "under %s, another tool's mock is a miss only where it calls the real function",
  (host, tests, failed) => {
    const [, files, run] = HOSTS.find(([name]) => name === host);
    const { output } = run(
      new Project({ ...FILES, ...files, ...OVER_A_FENCE, 'a.test.js': FENCES_MATH + tests }).link(),
    );
    expect(output).toMatch(failed);
    expect(output).toContain("Another tool's spy has taken the place of Math.random");
  },
);

test('a method that was assigned anew after its setting is noted below a failure', () => {
  const files = {
    'src/log.js': 'export const warnWith = (logger) => logger.warn();',
    'a.test.js': `${HEAD}import pino from 'pino'; import { warnWith } from './src/log.js';
      it('fails', () => { const logger = pino({}, { write() {} }); replace(logger, 'warn'); logger.level = 'debug'; warnWith(logger); assert.fail(); });`,
  };
  expect(new Project({ ...JEST_SET_UPS.swc(), ...FILES, ...files }).link().jest().output).toMatch(
    /Another function was assigned to \S*warn after the setting/,
  );
});

test('Jest warns of nothing where a timer outlives its test file', () => {
  const test =
    "it('starts it', async () => { require('./tick.js'); await new Promise((done) => setTimeout(done, 200)); });";
  const files = {
    'tick.js': 'setInterval(() => Math.abs(1), 10).unref();',
    'a.test.js': test,
    'b.test.js': test,
  };
  const { output } = new Project({ ...JEST_SET_UPS.swc(), ...files }).link().jest(['--runInBand']);
  expect(output).toMatch(/2 passed/);
  expect(output).not.toContain('JEST-01');
});
