// A request to a server in another process, from a client under `Outside.network()` with Fallthrough and from one with no setting.
// Each client is a process of its own, since putting the hooks in and taking them out makes V8 optimise Node's sockets anew.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Agent, get } from 'node:http';
import { fileURLToPath } from 'node:url';
import { startFarServer } from '../packages/runtime/test/api/far-server.cjs';
import { compare } from './measure.cjs';

const REQUESTS = 100;
const WARM_UP_ROUNDS = 30;
const THIS_FILE = fileURLToPath(import.meta.url);

async function viaHttp(url, agent) {
  const [response] = await once(get(url, { agent }), 'response');
  await once(response.resume(), 'end');
}

const keepsAlive = new Agent({ keepAlive: true });
const WORK = {
  fetch: async (url) => (await fetch(url)).text(),
  'http, kept alive': (url) => viaHttp(url, keepsAlive),
  'http, on a new connection': (url) => viaHttp(url, false),
};

async function runClient(side, url) {
  const { Behavior, Outside, setDefault } = await import('indirections');
  const setting = side === 'watched' && setDefault(Outside.network(), Behavior.Fallthrough);
  process.on('message', async (work) => {
    const begun = performance.now();
    for (let left = REQUESTS; left > 0; left--) await WORK[work](url);
    const taken = performance.now() - begun;
    if (setting && setting.calls.length < REQUESTS) throw new Error(`${work} was not recorded.`);
    if (setting) setting.mockClear();
    process.send(taken);
  });
  process.on('disconnect', () => process.exit());
}

async function row(work, url, rounds) {
  const sides = ['watched', 'plain'].map((side) => ({
    client: fork(THIS_FILE, [side, url]),
    times: [],
  }));
  const order = [...sides];
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    for (const { client, times } of order.reverse()) {
      client.send(work);
      const [taken] = await once(client, 'message');
      if (round >= 0) times.push(taken);
    }
  }
  for (const { client } of sides) client.disconnect();
  return compare(work, sides[0].times, sides[1].times, { unit: 'µs', per: REQUESTS / 1000 });
}

export async function measureOutside(rounds) {
  const far = await startFarServer();
  const rows = [];
  for (const work of Object.keys(WORK))
    rows.push(await row(work, `http://127.0.0.1:${far.http}`, rounds));
  far.stop();
  return rows.join('\n');
}

if (process.argv[1] === THIS_FILE) await runClient(...process.argv.slice(2));
