// Servers in another process, on loopback. They count what reaches them, and tell that through the channel to their parent.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

/** A key that both sides know, so that TLS needs no certificate. */
const KEY = Buffer.alloc(32, 1);
const TLS = { ciphers: 'PSK+HIGH', maxVersion: 'TLSv1.2' };

async function serve(path) {
  const net = require('node:net');
  const counts = { connections: 0, messages: 0 };
  const answer = (_, response) => response.end(String(++counts.messages));
  const echo = (socket) => socket.on('data', (data) => (counts.messages++, socket.write(data)));
  const servers = {
    http: require('node:http').createServer(answer),
    https: require('node:https').createServer({ ...TLS, pskCallback: () => KEY }, answer),
    http2: require('node:http2').createServer((request, response) =>
      request.method === 'POST' ? echo(request.stream).respond() : answer(request, response),
    ),
    echo: net.createServer(echo),
    path: net.createServer(echo),
  };
  const addresses = {};
  for (const [name, server] of Object.entries(servers)) {
    server.keepAliveTimeout = 60_000;
    server.on('connection', (socket) => (counts.connections++, socket.on('error', () => {})));
    await once(server.listen(name === 'path' ? path : { port: 0, host: '127.0.0.1' }), 'listening');
    addresses[name] = server.address().port ?? path;
  }
  // What was sent ahead of the question gets time to arrive.
  process.on('message', () => setTimeout(() => process.send(counts), 20));
  process.on('disconnect', () => process.exit());
  process.send(addresses);
}

if (require.main === module) serve(process.argv[2]);

exports.TLS_CLIENT = {
  ...TLS,
  pskCallback: () => ({ psk: KEY, identity: 'test' }),
  checkServerIdentity: () => undefined,
};

exports.startFarServer = async () => {
  const folder = mkdtempSync(join(tmpdir(), 'far-'));
  const path = join(process.platform === 'win32' ? '\\\\.\\pipe' : '', folder, 'echo.sock');
  const child = fork(__filename, [path], { execArgv: [] });
  const [addresses] = await once(child, 'message');
  return {
    ...addresses,
    counts: async () => (child.send('count'), (await once(child, 'message'))[0]),
    stop: () => (child.disconnect(), rmSync(folder, { recursive: true })),
  };
};
