import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import net from 'node:net';
import tls from 'node:tls';
import { Behavior, executeOriginal, isolate, NotImplementedError, Outside } from 'indirections';
import { replace, setDefault, trace } from 'indirections';
import { startFarServer, TLS_CLIENT } from './far-server.cjs';
import { ask, openSocket, viaFetch, viaHttp } from './src/outside';

const host = '127.0.0.1';
let far;
beforeAll(async () => void (far = await startFarServer()));
afterAll(() => far.stop());

const closers = [];
afterEach(() => closers.splice(0).forEach((close) => close()));
const closing = (resource) => (closers.push(() => resource.destroy()), resource);

const fence = (...patterns) => setDefault(Outside.network(...patterns), Behavior.NotImplemented);
const idsOf = ({ calls }) => calls.map(({ id }) => id);
const failureOf = (promise) =>
  promise.then(
    (value) => `not stopped: ${value}`,
    (error) => error.cause ?? error,
  );

/** A client that opens a new connection where its last one has ended, as a pool does. */
function pooled(open, use) {
  let connection;
  return async () => {
    if (!connection || connection.destroyed) connection = closing(await open());
    return use(connection);
  };
}

const openSession = () => http2.connect(`http://${host}:${far.http2}`).on('error', () => {});
const withAgent = ({ Agent }, options) => {
  const agent = closing(new Agent({ keepAlive: true }));
  return () => viaHttp({ host, agent, ...options });
};

/** Each makes a client, which makes one request at each call. */
const CLIENTS = [
  ['fetch', 'http', () => () => viaFetch(`http://${host}:${far.http}`)],
  ['http', 'http', () => withAgent(http, { port: far.http })],
  [
    'https',
    'https',
    () => withAgent(https, { ...TLS_CLIENT, protocol: 'https:', port: far.https }),
  ],
  ['a socket', 'echo', () => pooled(() => openSocket({ host, port: far.echo }), ask)],
  ['a Unix socket', 'path', () => pooled(() => openSocket({ path: far.path }), ask)],
  ['HTTP/2', 'http2', () => pooled(openSession, (session) => once(session.request(), 'data'))],
  [
    'a stream of HTTP/2',
    'http2',
    () => pooled(() => closing(openSession()).request({ ':method': 'POST' }), ask),
  ],
  [
    'a socket whose write was saved',
    'echo',
    () =>
      pooled(async () => {
        const socket = await openSocket({ host, port: far.echo });
        return Object.assign(socket, { write: socket.write.bind(socket) });
      }, ask),
  ],
];

describe.each(CLIENTS)('%s', (name, server, makeClient) => {
  const id = () => `network ${server === 'path' ? far.path : `${host}:${far[server]}`}`;

  test.each(['a new connection', 'one that is open already'])(
    '%s is stopped, and the client works again afterwards',
    async (which) => {
      const request = makeClient();
      if (which !== 'a new connection') await request();
      const before = await far.counts();
      const setting = fence();
      const error = await failureOf(request());
      // Under Jest, `fetch` takes the error of another realm for none, and keeps only its text.
      if (name !== 'fetch') expect(error).toBeInstanceOf(NotImplementedError);
      expect(error.message).toContain(`${id()} was contacted`);
      expect([...new Set(idsOf(setting))]).toEqual([id()]);
      expect(await far.counts()).toEqual(before);
      setting.restore();
      await request();
      expect((await far.counts()).messages).toBe(before.messages + 1);
    },
  );

  test('Fallthrough lists each request, and changes nothing', async () => {
    const request = makeClient();
    await request();
    const before = await far.counts();
    const touched = setDefault(Outside.network(), Behavior.Fallthrough);
    for (let round = 0; round < 3; round++) await request();
    expect(idsOf(touched)).toEqual([id(), id(), id()]);
    expect((await far.counts()).messages).toBe(before.messages + 3);
  });
});

test('no name is looked up for a stopped connection', async () => {
  const lookup = jest.fn((_, { all }, done) =>
    all ? done(null, [{ address: host, family: 4 }]) : done(null, host, 4),
  );
  const options = { host: 'DB.example.test', port: far.echo, lookup };
  const setting = fence('*.example.test');
  expect(await failureOf(openSocket(options))).toMatchObject({
    id: `network db.example.test:${far.echo}`,
  });
  expect([lookup.mock.calls, setting.calls.length]).toEqual([[], 1]);
  setting.restore();
  expect(await ask(closing(await openSocket(options)))).toBe('ping');
});

test('a fence on an address stops a name that turns out to stand for it', async () => {
  const lookup = (_, { all }, done) =>
    all ? done(null, [{ address: host, family: 4 }]) : done(null, host, 4);
  const before = await far.counts();
  fence(host);
  const socket = closing(net.connect({ host: 'db.example.test', port: far.echo, lookup }));
  expect(await failureOf(ask(socket))).toBeInstanceOf(NotImplementedError);
  expect(await far.counts()).toEqual(before);
});

test('TLS sends no handshake on a socket that was open already', async () => {
  const socket = closing(
    Object.assign(await openSocket({ host, port: far.echo }), { server: 'db1' }),
  );
  const before = await far.counts();
  fence();
  const failure = await failureOf(once(tls.connect({ socket }), 'secureConnect'));
  expect([failure, await far.counts()]).toEqual([expect.any(NotImplementedError), before]);
});

test('a server that is about to listen is not outside, unless its port is taken', async () => {
  const free = net.createServer().listen(0, host);
  await once(free, 'listening');
  const { port } = free.address();
  await once(free.close(), 'close');
  const askNewServer = (at) => {
    const server = net.createServer((socket) => socket.pipe(socket)).on('error', () => {});
    closers.push(() => server.close());
    server.listen(at, host);
    return failureOf(ask(closing(net.connect(at, host))));
  };
  fence();
  expect(await askNewServer(port)).toBe('not stopped: ping');
  expect(await askNewServer(far.echo)).toBeInstanceOf(NotImplementedError);
});

test('a connection is stopped though its context ends before Node would open it', async () => {
  const before = await far.counts();
  let opening;
  isolate(() => void (fence(), (opening = openSocket({ host, port: far.echo }))));
  expect(await failureOf(opening)).toBeInstanceOf(NotImplementedError);
  expect(await far.counts()).toEqual(before);
});

test('a socket that was still connecting when the fence was set sends nothing', async () => {
  const before = await far.counts();
  const socket = closing(net.connect(far.echo, host));
  await new Promise((resolve) => process.nextTick(resolve));
  fence();
  expect(await failureOf(ask(socket))).toBeInstanceOf(NotImplementedError);
  expect((await far.counts()).messages).toBe(before.messages);
});

test('a stopped connection fails under fake timers too', async () => {
  jest.useFakeTimers({ toFake: ['setTimeout', 'setImmediate'], doNotFake: ['nextTick'] });
  closers.push(() => jest.useRealTimers());
  fence();
  expect(await failureOf(openSocket({ host, port: far.echo }))).toBeInstanceOf(NotImplementedError);
});

test.each([
  ['localhost', true],
  ['localhost:PORT', true],
  ['127.0.0.1', true],
  ['127.0.*:*', true],
  ['*:PORT', true],
  ['*', true],
  ['localhost:1', false],
  ['127.0.0.2', false],
  ['[::1]:PORT', false],
  ['/run/*', false],
])('the pattern %s, as a scope and as an exception', async (text, matches) => {
  const pattern = text.replace('PORT', far.echo);
  const isStopped = async () =>
    (await failureOf(openSocket({ host, port: far.echo }).then(closing))) instanceof Error;
  const narrow = fence(pattern);
  expect(await isStopped()).toBe(matches);
  narrow.restore();
  setDefault(Outside.network(), Behavior.NotImplemented, { except: [Outside.network(pattern)] });
  expect(await isStopped()).toBe(!matches);
});

test('a pattern wins over the whole network, though it was set first', async () => {
  setDefault(Outside.network(`localhost:${far.echo}`), Behavior.Fallthrough);
  fence();
  expect(await ask(closing(await openSocket({ host, port: far.echo })))).toBe('ping');
  expect(await failureOf(openSocket({ path: far.path }))).toBeInstanceOf(NotImplementedError);
});

test('an exception for a path holds for a socket that was open already', async () => {
  const socket = closing(await openSocket({ path: far.path }));
  setDefault(Outside.network(), Behavior.Forbidden, { except: Outside.network('*/echo.sock') });
  expect(await ask(socket)).toBe('ping');
});

test.each([
  ['by its address', { host, port: 0 }, host],
  ['by name', { host, port: 0 }, 'localhost'],
  ['after unref', { host, port: 0 }, host],
  ['at a path', undefined, undefined],
])('a server of this process is not outside: %s', async (how, address, name) => {
  const server = net.createServer((socket) => socket.pipe(socket));
  await once(server.listen(address ?? `${far.path}.near`), 'listening');
  closers.push(() => server.close());
  if (how === 'after unref') server.unref();
  const options = address
    ? { host: name, port: server.address().port }
    : { path: server.address() };
  const earlier = closing(await openSocket(options));
  const setting = setDefault(Outside.network(), Behavior.Forbidden);
  expect([await ask(closing(await openSocket(options))), await ask(earlier)]).toEqual([
    'ping',
    'ping',
  ]);
  expect(setting.calls).toEqual([]);
});

test("a server of this process on another address does not spare localhost's port", async () => {
  const server = net.createServer();
  await once(server.listen({ host: '::1', port: far.http }), 'listening').catch(() => {});
  closers.push(() => server.close());
  fence();
  const socket = openSocket({ host: 'localhost', port: far.http, family: 4 });
  expect(await failureOf(socket)).toBeInstanceOf(NotImplementedError);
});

test.each(['Forbidden', 'Fallthrough'])(
  "under %s, the test's own server is reached though the other address of localhost comes first",
  async (behavior) => {
    const server = net.createServer((socket) => socket.pipe(socket));
    await once(server.listen({ host, port: 0 }), 'listening');
    closers.push(() => server.close());
    const addresses = [
      { address: '::1', family: 6 },
      { address: host, family: 4 },
    ];
    const lookup = (_, __, done) => setImmediate(done, null, addresses);
    const setting = setDefault(Outside.network(), Behavior[behavior]);
    const options = {
      host: 'localhost',
      port: server.address().port,
      lookup,
      autoSelectFamily: true,
    };
    expect([await ask(closing(await openSocket(options))), setting.calls]).toEqual(['ping', []]);
  },
);

test('one flow is fenced and another is not, also on one session of HTTP/2', async () => {
  const session = closing(openSession());
  await once(session.request(), 'data');
  const request = () => failureOf(once(session.request(), 'data'));
  expect(await Promise.all([isolate(() => (fence(), request())), request()])).toEqual([
    expect.any(NotImplementedError),
    expect.stringContaining('not stopped'),
  ]);
});

test('executeOriginal lifts the fence, and a replacement answers ahead of it', async () => {
  const url = `http://${host}:${far.http}`;
  setDefault(Outside.network(), Behavior.Forbidden);
  expect(await executeOriginal(() => viaFetch(url))).toMatch(/^\d+$/);
  replace(fetch, async () => new Response('canned'));
  expect(await viaFetch(url)).toBe('canned');
});

test('a default for ** leaves the network alone', async () => {
  setDefault('**', Behavior.Forbidden, { except: [viaFetch] });
  expect(await viaFetch(`http://${host}:${far.http}`)).toMatch(/^\d+$/);
});

test('the message names the line, and gives lines to paste', async () => {
  fence();
  const { message } = await failureOf(openSocket({ host, port: far.echo }));
  const scope = `Outside.network('${host}:${far.echo}')`;
  expect(message.split('\n')).toEqual([
    `network ${host}:${far.echo} was contacted, but its behaviour is NotImplemented.`,
    expect.stringMatching(/^It comes from src\/outside.ts:2\d\.$/),
    "If that is expected, replace its caller: replace('src/outside.ts:openSocket', () => …)",
    `To let it through, give the fence { except: [${scope}] }, or add: setDefault(${scope}, Behavior.Fallthrough)`,
  ]);
});

test('a host with control characters stays text', async () => {
  fence();
  const lookup = (_, __, done) => done(new Error('looked up'));
  const { message } = await failureOf(openSocket({ host: "a\u001b[2J'\n.test", port: 1, lookup }));
  expect(message).toContain("network a\\u001b[2j'\\u000a.test:1 was");
  expect(message).toContain("Outside.network('a\\u001b[2j\\'\\n.test:1')");
});

test('a trace shows a contact as a leaf, under the call that caused it', async () => {
  const tree = await trace(() => viaHttp({ host, port: far.http, agent: false }));
  const leaves = (calls, path = []) =>
    calls.flatMap(({ id, outside, calls: inner }) =>
      outside ? [[...path, id, inner]] : leaves(inner, [...path, id]),
    );
  expect(leaves(tree.calls)).toEqual([
    ['src/outside.ts:viaHttp', 'Promise', 'http.get', `network ${host}:${far.http}`, []],
  ]);
  expect(String(tree)).toContain(`[outside] network ${host}:${far.http}\n`);
});

test('nothing is installed before a fence, and all is put back after it', () => {
  const session = closing(openSession());
  const stream = session.request().on('error', () => {});
  const socket = closing(net.connect(far.echo, host));
  const owners = [session, stream, socket, socket._handle].map(Object.getPrototypeOf);
  const state = () => owners.map(Object.getOwnPropertyDescriptors);
  const before = state();
  const setting = setDefault(Outside.network(), Behavior.Fallthrough);
  state().forEach((each, index) => expect(each).not.toEqual(before[index]));
  setting.restore();
  expect(state()).toEqual(before);
});
