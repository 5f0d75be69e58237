// A request that belongs to no test, in a server with `indirections/server` against one without.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { Project } from '../test/support/project.cjs';
import { compare } from './measure.cjs';

const REQUESTS = 1000;

const APP = `import express from 'express';
  const priceOf = ({ cents, count }) => Math.round(cents * count);
  async function quote(items) { return { total: items.map(priceOf).reduce((sum, each) => sum + each, 0) }; }
  const server = express().use(express.json()).post('/', async ({ body }, response) => response.json(await quote(body)))
    .listen(0, '127.0.0.1', () => console.log(server.address().port));`;

const BODY = JSON.stringify(Array(10).fill({ cents: 250, count: 2 }));

async function start(project, flags) {
  const child = spawn(process.execPath, [...flags, 'app.js'], { cwd: project.root });
  const port = Number(await once(child.stdout, 'data'));
  const options = {
    host: '127.0.0.1',
    port,
    method: 'POST',
    agent: new Agent({ keepAlive: true }),
    headers: { 'content-type': 'application/json' },
  };
  async function measure() {
    const begun = performance.now();
    for (let left = REQUESTS; left > 0; left--) {
      const [response] = await once(request(options).end(BODY), 'response');
      await once(response.resume(), 'end');
    }
    return performance.now() - begun;
  }
  return { child, measure };
}

/** As `inServer` would, with a setting on the function that each request calls. */
async function openTest({ pid }) {
  const folder = `${tmpdir()}/indirections-${process.getuid()}`;
  const socket = connect(
    `${folder}/${readdirSync(folder).find((name) => name.includes(`-${pid}-`))}`,
  );
  const run = { op: 'run', number: 0, text: "({ replace }) => replace('app.js:quote')", arg: null };
  for (const message of [{ op: 'open', token: '0'.repeat(32) }, run]) {
    socket.write(`${JSON.stringify(message)}\n`);
    await once(socket, 'data');
  }
  socket.unref();
}

export async function measureServer(rounds) {
  const project = new Project({ 'package.json': { type: 'module' }, 'app.js': APP }).link();
  const ours = ['--import', 'indirections/server'];
  const servers = await Promise.all([[], ours, ours].map((flags) => start(project, flags)));
  await openTest(servers[2].child);
  const times = servers.map(() => []);
  const order = [0, 1, 2];
  for (let round = -5; round < rounds; round++) {
    for (const at of order.reverse()) {
      const time = await servers[at].measure();
      if (round >= 0) times[at].push(time);
    }
  }
  for (const { child } of servers) child.kill();
  const unit = { unit: 'µs', per: REQUESTS / 1000 };
  return [
    compare('a request of no test', times[1], times[0], unit),
    compare('the same while a test has a setting there', times[2], times[0], unit),
  ].join('\n');
}
