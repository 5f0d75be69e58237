const { once } = require('node:events');
const { createServer } = require('node:net');

/** The first of three free ports in a row. */
exports.freePort = async function freePort() {
  const first = 20_000 + Math.floor(Math.random() * 10_000);
  const servers = [0, 1, 2].map((step) => createServer().listen(first + step, '127.0.0.1'));
  const tries = await Promise.allSettled(servers.map((server) => once(server, 'listening')));
  await Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve))));
  return tries.every(({ status }) => status === 'fulfilled') ? first : freePort();
};
