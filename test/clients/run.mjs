// npm run test:clients [-- pattern]
// Fences on real SDKs and database clients, against a server on loopback, and the types of doubles for real packages.
import assert from 'node:assert';
import { Project } from '../support/project.cjs';
import { checkRows } from '../support/rows.mjs';
import { CLIENTS, PACKAGES } from './clients.mjs';
import { checkOutside } from './outside.mjs';

const appFor = ({
  make,
  way,
  args = '',
}) => `exports.connect = (port, host = '127.0.0.1', url = 'http://' + host + ':' + port) => {
  const client = ${make};
  return { client, use: async () => client.${way}(${args}) };
};`;

const MAIN = `const { Behavior, replace, setDefault } = require('indirections');
let connections = 0;
const server = require('node:net').createServer((socket) => {
  connections++;
  socket.on('error', () => {}).once('data', () => socket.end('HTTP/1.1 400 No\\r\\nconnection: close\\r\\ncontent-length: 0\\r\\n\\r\\n'));
});
server.listen(0, '127.0.0.1', async () => {
  const { client: sdk, use } = require('./src/' + process.argv[2]).connect(server.address().port);
  const fence = setDefault(sdk, Behavior.NotImplemented);
  const message = await use().catch((error) => error.message);
  const advice = /give it a body: (.*)/.exec(message)?.[1];
  const setting = advice && eval(advice.replace('…', "'replaced'"));
  const [advised, fenced] = [await use().catch(String), connections];
  setting?.restore();
  fence.restore();
  await use().catch(() => {});
  console.log(JSON.stringify({ message, advised, fenced, isReachable: connections > fenced }));
  process.exit();
});`;

function checkFences() {
  const project = new Project({ 'main.test.js': MAIN }).install(...PACKAGES).link();
  for (const [name, client] of Object.entries(CLIENTS)) {
    project.write({ [`src/${name}.js`]: appFor(client) });
    const args = ['--import=indirections/register', 'main.test.js', name];
    const { stdout } = project.mustRun(process.execPath, args, { timeout: 60_000 });
    const { message, ...outcome } = JSON.parse(stdout.trim().split('\n').at(-1));
    assert.deepEqual(
      { name, head: String(message).split('(')[0], ...outcome },
      {
        name,
        head: `sdk.${client.shown ?? client.way}`,
        advised: 'replaced',
        fenced: 0,
        isReachable: true,
      },
    );
  }
}

function checkTypes() {
  const project = new Project({ 'package.json': { private: true, type: 'module' } })
    .copy('test/clients/types')
    .install(
      ...[
        '--ignore-scripts',
        '--legacy-peer-deps',
        'prisma@7',
        '@prisma/client@7',
        'drizzle-orm',
        'typeorm',
        'stripe',
      ],
      ...['ts5@npm:typescript@5', 'ts7@npm:typescript@7'],
    )
    .link();
  // Generating needs no engine, and Prisma must neither download one nor look for updates.
  const env = { CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  project.mustRun(process.execPath, ['node_modules/prisma/build/index.js', 'generate'], { env });
  for (const compiler of ['ts5', 'ts7'])
    project.mustRun(process.execPath, [`node_modules/${compiler}/bin/tsc`]);
}

const ROWS = [
  { name: 'fences on clients', check: checkFences },
  { name: 'the outside', check: checkOutside },
  { name: 'types on TypeScript 5 and 7', check: checkTypes },
];

await checkRows({ title: 'clients', rows: ROWS, check: (row) => row.check() });
