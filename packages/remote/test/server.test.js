// `indirections/server` runs what it is sent. These are the points that keep others out.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Project } from '../../../test/support/project.cjs';

const project = new Project({
  'package.json': { type: 'module' },
  'app.js': `import { createServer } from 'node:http';
    const rate = () => 'real';
    const server = createServer((request, response) => {
      if (request.url === '/heap') return gc(), gc(), response.end(String(process.memoryUsage().heapUsed));
      response.end(request.url === '/kept' ? (gc(), String(globalThis.refs.filter((ref) => ref.deref()).length)) : rate());
    }).listen(0, '127.0.0.1', () => console.log(server.address().port));`,
  'short.js': '',
  'imports.js': "import 'indirections/server';",
  'api.spec.js':
    "import { test } from 'indirections/playwright'; test('it', ({ inServer }) => inServer(() => 1));",
}).link();

const ENTRY = ['--import', 'indirections/server'];
let [env, folder, children] = [];
beforeEach(() => {
  env = { TMPDIR: fs.mkdtempSync(join(tmpdir(), 'i')) };
  [folder, children] = [join(env.TMPDIR, `indirections-${process.getuid()}`), []];
});
afterEach(() => {
  for (const child of children) child.kill('SIGKILL');
  fs.rmSync(env.TMPDIR, { recursive: true });
});

const linesOf = (stream) => createInterface(stream)[Symbol.asyncIterator]();
const tokenOf = (number) => String(number).padStart(32, '0');
const playwright = () => project.node(['node_modules/@playwright/test/cli.js', 'test'], { env });

async function start() {
  const child = spawn(process.execPath, ['--expose-gc', ...ENTRY, 'app.js'], {
    cwd: project.root,
    env,
  });
  children.push(child);
  const [{ value: port }, { value: said }] = await Promise.all([
    linesOf(child.stdout).next(),
    linesOf(child.stderr).next(),
  ]);
  const path = join(
    folder,
    fs.readdirSync(folder).find((name) => name.includes(`-${child.pid}-`)),
  );
  const get = async (token, url = '/') =>
    (
      await fetch(`http://127.0.0.1:${port}${url}`, {
        headers: token && { 'x-indirections-test': token },
      })
    ).text();
  return { child, said, path, get };
}

function client(path) {
  const socket = connect(path);
  const lines = linesOf(socket);
  async function send(message) {
    socket.write(`${typeof message === 'string' ? message : JSON.stringify(message)}\n`);
    return JSON.parse((await lines.next()).value);
  }
  async function set(token, text = "({ replace }) => replace('app.js:rate', () => 'set')") {
    await send({ op: 'open', token });
    return send({ op: 'run', number: 0, text, arg: null });
  }
  return { socket, send, set };
}

test('it says one line, and listens only in a folder of its user', async () => {
  const { child, said, path } = await start();
  expect(said).toMatch(/^indirections: this user's tests can run code in this process/);
  expect([folder, path].map((each) => fs.statSync(each).mode & 0o777)).toEqual([0o700, 0o600]);
  if (process.platform !== 'linux') return;
  const own = fs
    .readdirSync(`/proc/${child.pid}/fd`)
    .map((fd) => fs.readlinkSync(`/proc/${child.pid}/fd/${fd}`));
  const rows = ['tcp', 'tcp6', 'udp', 'udp6'].flatMap((kind) =>
    fs.existsSync(`/proc/net/${kind}`)
      ? fs.readFileSync(`/proc/net/${kind}`, 'utf8').split('\n')
      : [],
  );
  // The one is the application's.
  expect(rows.filter((row) => own.includes(`socket:[${row.trim().split(/\s+/)[9]}]`))).toHaveLength(
    1,
  );
});

test('it keeps no process alive, and takes its socket away', () => {
  expect(project.node([...ENTRY, 'short.js'], { env, timeout: 20_000 }).status).toBe(0);
  expect(fs.readdirSync(folder)).toEqual([]);
});

test.each([
  ['that others can enter', () => (fs.mkdirSync(folder), fs.chmodSync(folder, 0o755))],
  ['that is a link', () => fs.symlinkSync(fs.mkdtempSync(join(env.TMPDIR, 'other')), folder)],
  ...(process.getuid() === 0
    ? [['of another user', () => (fs.mkdirSync(folder, 0o700), fs.chownSync(folder, 1, 1))]]
    : []),
])('both sides refuse a folder %s', (_, make) => {
  make();
  for (const { status, output } of [project.node([...ENTRY, 'short.js'], { env }), playwright()])
    expect([status, output]).toEqual([
      1,
      expect.stringContaining('has to be a folder of this user with mode 0700'),
    ]);
});

test('it starts only by --import, and in production only where that is allowed', () => {
  const production = { env: { ...env, NODE_ENV: 'production' } };
  expect(project.node(['imports.js'], { env })).toMatchObject({
    status: 1,
    output: expect.stringContaining('imported by code'),
  });
  expect(project.node([...ENTRY, 'short.js'], production)).toMatchObject({
    status: 1,
    output: expect.stringContaining('start it with INDIRECTIONS_ALLOW_PRODUCTION=1'),
  });
  expect(fs.existsSync(folder)).toBe(false);
  const allowed = { env: { ...production.env, INDIRECTIONS_ALLOW_PRODUCTION: '1' } };
  expect(project.node([...ENTRY, 'short.js'], allowed).status).toBe(0);
  project.write({ 'indirections.config.json': { enabled: true } });
  const { status } = project.node([...ENTRY, 'short.js'], production);
  fs.rmSync(project.path('indirections.config.json'));
  expect(status).toBe(0);
});

test('only the token of an open test gets its settings, and a test that dies loses them', async () => {
  const { path, get } = await start();
  const [first, second] = [client(path), client(path)];
  await first.set(tokenOf(1));
  expect((await second.send({ op: 'open', token: tokenOf(1) })).error).toContain('a new token');
  await second.set(tokenOf(2));
  const tokens = [tokenOf(1), undefined, tokenOf(2), tokenOf(3), "() => replace('app.js:rate')"];
  for (const [at, token] of tokens.entries())
    expect(await get(token)).toBe(at === 0 || at === 2 ? 'set' : 'real');
  await first.send({ op: 'end' });
  await once(second.socket.destroy(), 'close');
  await client(path).send('{}');
  expect([await get(tokenOf(1)), await get(tokenOf(2))]).toEqual(['real', 'real']);
});

test('a broken or oversized message gets an error, and the server goes on', async () => {
  const { path, get } = await start();
  const { send, set } = client(path);
  const run = (more) => ({ op: 'run', number: 1, text: '() => 1', arg: null, ...more });
  for (const message of ['', '{', 'null', '\0', { op: 'open', token: 'short' }, run()])
    expect(await send(message)).toEqual({ error: expect.any(String) });
  await set(tokenOf(1));
  for (const message of [{ op: 'other' }, run({ text: '(' })])
    expect(await send(message)).toEqual({ error: expect.any(String) });
  expect((await send(run({ arg: 'x'.repeat(5 * 2 ** 20) }))).error).toContain('4 MiB');
  for (const [number, more] of [
    { text: '5' },
    { arg: ['constructor'] },
    { text: 'async () => { throw null; }' },
  ].entries())
    expect(
      (await send(run({ ...more, number: number + 2 }))).report.outcomes[number + 2],
    ).toHaveProperty('error');
  expect(await get(tokenOf(1))).toBe('set');
});

test('the socket of a dead server is passed over', async () => {
  const { child, path } = await start();
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(fs.existsSync(path)).toBe(true);
  expect(playwright().output).toContain('No server of the project');
  expect(fs.existsSync(path)).toBe(false);
  fs.writeFileSync(path, '');
  await start();
  expect(playwright().output).toContain('1 passed');
});

test('after 1,000 tests it holds nothing of them', async () => {
  const { path, get } = await start();
  const text = `({ replace, captureLogs }) => {
    const own = new Array(1000).fill(1), setting = replace('app.js:rate', () => String(own.length));
    (globalThis.refs ??= []).push(new WeakRef(own), new WeakRef(setting));
    return [setting, captureLogs()];
  }`;
  const heaps = [];
  for (let number = 1; number <= 1200; number++) {
    const { socket, send, set } = client(path);
    await set(tokenOf(number), text);
    expect(await get(tokenOf(number))).toBe('1000');
    await send({ op: 'end' });
    socket.destroy();
    if (number % 1000 === 200) heaps.push(Number(await get(undefined, '/heap')));
  }
  expect(await get(undefined, '/kept')).toBe('0');
  // Each test has made 8 kB of its own.
  expect((heaps[1] - heaps[0]) / 1000).toBeLessThan(1000);
});
