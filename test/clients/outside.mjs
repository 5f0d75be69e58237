// `Outside.network()` on real clients and servers, and beside nock and MSW.
import { startMongo, startPostgres, startRedis } from '../support/databases.mjs';
import { otherNode } from '../support/other-node.mjs';
import { Project } from '../support/project.cjs';

const CLIENTS = ['axios@1', 'ws@8', '@grpc/grpc-js@1', 'pg@8', 'ioredis@5', 'mongodb@6'];
const MAIL = ['nodemailer@7', 'smtp-server@3'];

/** The later version of each works on the socket, and the earlier on `http` and `fetch`. */
const INTERCEPTORS = {
  nock14: 'npm:nock@14',
  nock15: 'npm:nock@15',
  msw2: 'npm:msw@2',
  msw3: 'npm:msw@3',
};

export async function checkOutside() {
  const aliases = Object.entries(INTERCEPTORS).map((pair) => pair.join('@'));
  const project = new Project()
    .copy('test/clients/outside')
    .install('--ignore-scripts', ...CLIENTS, ...MAIL, ...aliases)
    .link();
  const servers = {
    postgres: await startPostgres(),
    redis: await startRedis(),
    mongo: await startMongo(),
  };
  const ports = Object.entries(servers).map(([name, { port }]) => [name, port]);
  const run = (node, file, env) =>
    project.mustRun(node, ['--experimental-websocket', '--import=indirections/node-test', file], {
      env: { DATABASES: JSON.stringify(Object.fromEntries(ports)), ...env },
      timeout: 120_000,
    });
  try {
    const newer = otherNode(24);
    for (const node of [process.execPath, newer]) run(node, 'clients.spec.cjs');
    for (const INTERCEPTOR of Object.keys(INTERCEPTORS))
      run(newer, 'interceptors.spec.cjs', { INTERCEPTOR });
  } finally {
    await Promise.all(Object.values(servers).map(({ stop }) => stop()));
  }
}
