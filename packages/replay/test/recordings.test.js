import { existsSync, readdirSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { MODULE, VITEST_CONFIG } from '../../../test/support/hosts.cjs';
import { JEST_SET_UPS, Project } from '../../../test/support/project.cjs';

const GONE = { GONE: '1' };
const FILE = '__recordings__/a.test.js.json';
const HEAD = `import assert from 'node:assert'; import { replay } from 'indirections/replay'; import * as store from './src/db/store.js';\n`;
const NODE_GLOBALS = `import * as all from 'node:test'; Object.assign(globalThis, { it: all.it, describe: all.describe, before: all.before, beforeEach: all.beforeEach });`;

const node = (line) => (project, args, env) =>
  project.node([...line.split(' '), ...args, 'a.test.js'], { env });
const underJest = (project, args, env) => project.jest(['--ci=false', ...args], { env });
const HOSTS = {
  'Jest on SWC': { files: JEST_SET_UPS.swc(), run: underJest, filter: '-t=' },
  'Jest on Babel': { files: JEST_SET_UPS.babel(), run: underJest, filter: '-t=' },
  Vitest: {
    files: { ...MODULE, 'vitest.config.js': VITEST_CONFIG },
    run: (project, args, env) =>
      project.vitest(['--globals', ...args], { env: { CI: '', ...env } }),
    filter: '-t=',
  },
  Mocha: {
    files: MODULE,
    run: node('node_modules/mocha/bin/mocha.js -r indirections/mocha'),
    filter: '--grep=',
  },
  'node:test': {
    files: { ...MODULE, 'globals.js': NODE_GLOBALS },
    run: node('--import indirections/node-test --import ./globals.js'),
    filter: '--test-name-pattern=',
  },
};

function start(host, source) {
  const project = new Project(HOSTS[host].files)
    .copy('packages/replay/test/fixtures/clients')
    .link();
  if (source !== undefined) {
    rmSync(project.path('values.test.js'));
    project.write({ 'a.test.js': HEAD + source });
  }
  const run = (env, ...args) => HOSTS[host].run(project, args, env);
  const passes = (...given) => expect(run(...given)).toMatchObject({ status: 0 });
  return { project, run, passes };
}

test.each(['Jest on SWC', 'Jest on Babel', 'Vitest'])(
  '%s: values come back as they went, from the same bytes',
  (host) => {
    const { project, passes } = start(host);
    const file = '__recordings__/values.test.js.json';
    passes({});
    const text = project.read(file);
    expect(text).not.toContain('hush');
    passes(GONE);
    passes({}, '-u');
    expect(project.read(file) === text).toBe(true);
    expect(readdirSync(project.path('__recordings__'))).toEqual(['values.test.js.json']);
  },
);

test.each(Object.keys(HOSTS))('%s: no run loses a recording that is in use', (host) => {
  const source = `
    const call = async (name) => { await store.ticket(name); assert.notEqual(process.env.FAIL, name); };
    describe('db', () => {
      (globalThis.before ?? beforeAll)(async () => { replay('src/db/**'); await call('seed'); });
      it('one', () => call('one'));
      (process.env.SKIP ? it.skip : it)('twin', () => call('first'));
      it('twin', () => call('second'));
      it('quiet', async () => { if (!process.env.LESS) await call('quiet'); });
      if (!process.env.LESS) it('old', () => call('old'));
    });`;
  const { project, run, passes } = start(host, source);
  const stored = () =>
    Object.entries(JSON.parse(project.read(FILE)).tests).map(
      ([name, calls]) => `${name}: ${calls.map(({ args }) => args)}`,
    );
  const ALL = { INDIRECTIONS_RECORD: 'all' };
  expect(run({ INDIRECTIONS_RECORD: 'none' }).output).toMatch(/there is no recording of/);
  expect(existsSync(project.path(FILE))).toBe(false);
  passes({});
  const whole = [
    '(beforeAll) db: seed',
    'db old: old',
    'db one: one',
    'db quiet: quiet',
    'db twin: first',
    'db twin (2): second',
  ];
  expect(stored()).toEqual(whole);
  passes({ ...GONE, INDIRECTIONS_RECORD: 'none' });
  passes(ALL, `${HOSTS[host].filter}one`);
  expect(run({ ...ALL, SKIP: '1', FAIL: 'one' }).status).toBe(1);
  expect(stored()).toEqual(whole);
  passes({ ...ALL, LESS: '1' });
  expect(stored()).toEqual(whole.filter((line) => !/old|quiet/.test(line)));
});

test("Mocha: a root hook's calls are stored beside the file that has it", () => {
  const source = `before(async () => { replay('src/db/**'); await store.ticket(); }); it('runs', () => {});`;
  const { project, passes } = start('Mocha', source);
  project.write({ 'other.test.js': "it('other', () => {});" });
  passes({}, 'other.test.js');
  passes({ INDIRECTIONS_RECORD: 'all' }, 'other.test.js');
  expect(readdirSync(project.path('__recordings__'))).toEqual(['a.test.js.json']);
  passes({ ...GONE, INDIRECTIONS_RECORD: 'none' });
});

const REFUSED = [
  ['a symbol', 'through({ kind: Symbol() })', 'result.kind is a symbol'],
  ['a symbol as an argument', 'store.each({ kind: Symbol() })', 'args[0].kind is a symbol'],
  ['a symbol in a handle', 'through({ kind: Symbol(), close() {} }).kind', 'is a symbol'],
  [
    'a deep value',
    'through(Array(300).fill().reduce((inner) => [inner], 1))',
    'is nested more than 200 levels deep',
  ],
];

test('what cannot be replayed fails its test by name, though it is swallowed, and is not written', () => {
  const tests = REFUSED.map(
    ([name, code]) =>
      `it('${name}', async () => { await store.ticket(); try { ${code}; } catch {} });`,
  );
  const source = `const through = (value) => ((store.shelf.make = () => value), store.get());
    beforeEach(() => void replay('src/db/**')); ${tests.join('\n')} it('fine', () => store.each({ unused() {} }));`;
  const { project, run } = start('Jest on SWC', source);
  const { assertionResults } = JSON.parse(run({}, '--json').stdout).testResults[0];
  expect(assertionResults.map(({ failureMessages }) => failureMessages[0])).toEqual([
    ...REFUSED.map(([, , message]) => expect.stringContaining(message)),
    undefined,
  ]);
  expect(Object.keys(JSON.parse(project.read(FILE)).tests)).toEqual(['fine']);
});

describe('a file of version 1', () => {
  const source = `import { Missing, Row } from './src/model.js';
    it('reads', async () => {
      replay('src/db/**');
      const swallowed = await store.ticket({ page: Number(process.env.PAGE ?? 1), sort: 'id' }).catch(() => 5);
      const row = { draft: true };
      await store.save(row);
      expect([swallowed, row, [...store.rows(1)]]).toStrictEqual([5, { id: 7 }, [new Row({ id: 0 })]]);
      expect(() => store.get()).toThrow(Missing);
      const all = store.get();
      expect(all.slice(0, -2)).toEqual([undefined, -0, 5n, new Date(0), /a/g, new URL('https://example.com/'), new Map([[1, new Set([2])]]),
        Buffer.from('hi'), Int8Array.of(1), { $: 1 }]);
      expect([await all.at(-2).text(), all.at(-1) === all]).toEqual(['ok', true]);
    });`;
  let host, text;
  beforeAll(() => {
    host = start('Jest on SWC', source);
    text = host.project.read('version-1.json');
  });
  const runOn = (content, env) => (
    host.project.write({ [FILE]: content }),
    host.run({ ...GONE, ...env }, '--ci')
  );

  test.each([
    ['as it was written', (same) => same],
    ['with a BOM and CRLF', (lines) => `\ufeff${lines.replaceAll('\n', '\r\n')}`],
    [
      'on one line, in UTF-16',
      (json) => Buffer.from(`\ufeff${JSON.stringify(JSON.parse(json))}`, 'utf16le'),
    ],
  ])('reads %s', (_, change) => expect(runOn(change(text))).toMatchObject({ status: 0 }));

  test.each([
    [
      '  "tests"',
      '<<<<<<< HEAD\n  "tests"',
      /a.test.js.json', line 3: this is a merge marker. Resolve/,
    ],
    ['"reads": [', '"reads" [', /line 4: this is not valid JSON. Restore/],
    ['"version": 1', '"version": 3', /line 2: the format is version 3.*Upgrade/],
    ['"reads": [', '"reads": [5,', /line 4: this is no recorded call/],
    ['"instance"', '"class"', /"class" is no kind of value/],
    ['model.js:Row', 'model.js:Old', /the class 'src\/model.js:Old' has not loaded/],
  ])('%s as %s is refused, and the file stays', (from, to, message) => {
    expect(runOn(text.replace(from, to)).output).toMatch(message);
    expect(host.project.read(FILE)).toBe(text.replace(from, to));
  });

  test('stays as it is until a test is recorded into it, and still replays then', () => {
    expect([runOn(text).status, host.project.read(FILE)]).toEqual([0, text]);
    const more = `${source} it('adds', async () => { replay('src/db/**'); await store.ticket(); });`;
    const { project, passes } = start('Jest on SWC', more);
    project.write({ [FILE]: text });
    passes({});
    expect(JSON.parse(project.read(FILE))).toEqual({
      version: 2,
      tests: { adds: [expect.anything()] },
      version1: JSON.parse(text).tests,
    });
    passes(GONE, '--ci');
  });

  test('one in a legacy code page is refused, and stays', () => {
    const bytes = Buffer.from(text.replace('"reads"', '"réads"'), 'latin1');
    const { output, status } = runOn(bytes, { INDIRECTIONS_RECORD: 'all', GONE: '' });
    expect([status, output]).toEqual([1, expect.stringMatching(/line 4: .*UTF-8/)]);
    expect(readFileSync(host.project.path(FILE)).equals(bytes)).toBe(true);
  });

  test('a call that it lacks fails the test, though it is swallowed', () => {
    const { output, status } = runOn(text, { PAGE: '2' });
    expect(output).toMatch(
      /nearest recorded call is .*ticket\({"page":1,"sort":"id"}\)\s+args\[0\].page was 1, and is now 2/,
    );
    expect(status).toBe(1);
  });

  test('one that is too large is refused unread', () => {
    truncateSync(host.project.path(FILE), 200 * 2 ** 20);
    expect(host.run(GONE).output).toContain('takes 200 MiB, and the limit is 128');
  });
});
