// Runs in a process of its own. Every client goes through a relay here, which counts the connections and the bytes that reach it.
const { once } = require('node:events');
const net = require('node:net');
const grpc = require('@grpc/grpc-js');
const { SMTPServer } = require('smtp-server');
const { WebSocketServer } = require('ws');
const { ECHO_SERVICE } = require('./src/clients.cjs');

const host = '127.0.0.1';
const counts = {};

const portOf = async (server) => (await once(server, 'listening'), server.address().port);

function relayTo(name, port) {
  counts[name] = { connections: 0, bytes: 0 };
  const relay = net.createServer((client) => {
    counts[name].connections++;
    const server = net.connect(port, host);
    client.on('data', ({ length }) => (counts[name].bytes += length));
    client.pipe(server).pipe(client);
    for (const socket of [client, server])
      socket.on('error', () => {}).on('close', () => (client.destroy(), server.destroy()));
  });
  return portOf(relay.listen(0, host));
}

function startGrpc() {
  const server = new grpc.Server();
  server.addService(ECHO_SERVICE, { echo: ({ request }, done) => done(null, request) });
  return new Promise((resolve) =>
    server.bindAsync(`${host}:0`, grpc.ServerCredentials.createInsecure(), (_, port) =>
      resolve(port),
    ),
  );
}

function startSmtp() {
  const onData = (stream, _, done) => stream.on('end', done).resume();
  const settings = { authOptional: true, disableReverseLookup: true, hideSTARTTLS: true, onData };
  return portOf(new SMTPServer(settings).on('error', () => {}).listen(0, host));
}

async function main(databases) {
  const web = require('node:http').createServer((_, response) => response.end('real'));
  web.keepAliveTimeout = 60_000;
  const sockets = new WebSocketServer({ host, port: 0 });
  sockets.on('connection', (socket) =>
    socket.on('error', () => {}).on('message', (data) => socket.send(data)),
  );
  const servers = {
    ...databases,
    ws: await portOf(sockets),
    http: await portOf(web.listen(0, host)),
    grpc: await startGrpc(),
    smtp: await startSmtp(),
  };
  const ports = {};
  for (const [name, port] of Object.entries(servers)) ports[name] = await relayTo(name, port);
  // What was sent ahead of the question gets time to arrive.
  process.on('message', (name) => setTimeout(() => process.send(counts[name]), 50));
  process.on('disconnect', () => process.exit());
  process.send(ports);
}

main(JSON.parse(process.env.DATABASES));
