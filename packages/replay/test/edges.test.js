import { existsSync, rmSync } from 'node:fs';
import { JEST_SET_UPS, Project } from '../../../test/support/project.cjs';

const GONE = { GONE: '1', INDIRECTIONS_RECORD: 'none' };
const FILE = '__recordings__/a.test.js.json';
const HEAD = `import { replay } from 'indirections/replay'; import * as store from './src/db/store.js';
  const through = (make) => ((store.shelf.make = make), store.get());\n`;

describe.each(['swc', 'babel'])('on %s', (engine) => {
  function start(source) {
    const project = new Project(JEST_SET_UPS[engine]())
      .copy('packages/replay/test/fixtures/clients')
      .link();
    rmSync(project.path('values.test.js'));
    project.write({ 'a.test.js': HEAD + source });
    const run = (env, ...args) => project.jest(['--ci=false', ...args], { env });
    const passes = (...given) => {
      const { status, output } = run(...given);
      expect(status === 0 ? '' : output).toBe('');
    };
    return { project, run, passes };
  }

  test("each block's hooks have their own answers, and a failed hook stores none", () => {
    const { project, run, passes } = start(`
      describe.each([['a', 1], ['b', 2]])('%s', (name, number) => {
        let got;
        beforeAll(() => { replay('src/db/**'); got = through(() => number); expect(process.env.FAIL).toBe(undefined); });
        test('reads', () => expect(got).toBe(number));
      });`);
    expect(run({ FAIL: '1' }).status).toBe(1);
    expect(existsSync(project.path(FILE))).toBe(false);
    passes({});
    passes({}, '-u', '-t=a reads');
    passes(GONE, '-t=b reads');
  });

  test('a call that belongs to no test never reaches the layer', () => {
    const { run } = start(`
      let timer; const waiting = [];
      beforeAll(() => {
        replay('src/db/**', { everywhere: true });
        timer = setInterval(() => waiting.length === 2 && waiting.splice(0).forEach((done) => done(store.ticket())), 5);
      });
      afterAll(() => clearInterval(timer));
      test.concurrent.each([1, 2])('asks %i', () => new Promise((done) => waiting.push(done)));`);
    const { status, output } = run(GONE);
    expect([status, output]).toEqual([1, expect.stringContaining('cannot be tied to a test')]);
    expect(output).not.toContain('The database is gone');
  });

  test("a client's members have their own names, and a fake clock's date is a date", () => {
    const { passes } = start(`jest.useFakeTimers({ now: 5 });
      const resource = (name) => new (class { list() { return [name, new Date(), process.env.GONE]; } })();
      test('lists', () => {
        const client = new (class Shop { customers = resource('customers'); products = resource('products'); close() {} })();
        replay(client, { everywhere: true });
        for (const name of process.env.GONE ? ['products', 'customers'] : ['customers', 'products'])
          expect(client[name].list()).toEqual([name, new Date(5), undefined]);
      });`);
    passes({});
    passes(GONE);
  });

  test('a cached answer names the test that holds its call', () => {
    const { run, passes } = start(`let token;
      test.each(['first', 'second'])('%s', async () => { replay('src/db/**'); token ??= await store.ticket(); await store.ticket('own'); });`);
    passes({});
    expect(run(GONE, '-t=second').output).toContain("The recording of 'first' holds such a call");
  });

  test('a file of version 2 replays, and the same calls give its bytes', () => {
    const { project, passes } =
      start(`import { Readable } from 'node:stream'; import { Vault } from './src/model.js';
      test('reads', async () => {
        replay('src/db/**', { ignore: ['at'], secrets: [process.env.GONE ? undefined : 'a-long-secret'] });
        const { vault, body, password } = through(() => ({ vault: new Vault(), body: Readable.from(['a', 'b']), password: null }));
        expect([vault instanceof Vault, vault.open(), await body.toArray(), password]).toEqual([true, 1, ['a', 'b'], null]);
        const visit = jest.fn();
        store.each({ visit, at: Math.random(), url: '/rows/' + (process.env.GONE ? 'another' : 'a-long-secret') });
        expect(visit.mock.calls).toEqual([[1]]);
        expect(store.rows(5).next().value.id).toBe(0);
      });`);
    passes({});
    const kept = project.read('version-2.json');
    expect(project.read(FILE)).toBe(kept);
    passes(GONE);
  });
});
