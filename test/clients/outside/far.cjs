const { fork } = require('node:child_process');
const { once } = require('node:events');

/** Starts servers.cjs. */
exports.startServers = async () => {
  const child = fork(require.resolve('./servers.cjs'), { execArgv: [] });
  const [ports] = await once(child, 'message');
  const countsAt = async (name) => (child.send(name), (await once(child, 'message'))[0]);
  return { ports, countsAt, stop: () => child.disconnect() };
};
