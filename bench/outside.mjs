// A request to a server in another process under `Outside.network()` with Fallthrough, against the same request with no setting.
import { once } from 'node:events';
import { Agent, get } from 'node:http';
import { Behavior, Outside, setDefault } from 'indirections';
import { startFarServer } from '../packages/runtime/test/api/far-server.cjs';
import { compare } from './measure.cjs';

const REQUESTS = 300;

async function time(request) {
  const begun = performance.now();
  for (let left = REQUESTS; left > 0; left--) await request();
  return performance.now() - begun;
}

async function row(work, request, rounds) {
  const times = { plain: [], watched: [] };
  const order = Object.keys(times);
  for (let round = -5; round < rounds; round++) {
    for (const side of order.reverse()) {
      const setting = side === 'watched' && setDefault(Outside.network(), Behavior.Fallthrough);
      const taken = await time(request);
      if (setting && setting.calls.length < REQUESTS) throw new Error(`${work} was not recorded.`);
      if (setting) setting.restore();
      if (round >= 0) times[side].push(taken);
    }
  }
  return compare(work, times.watched, times.plain, { unit: 'µs', per: REQUESTS / 1000 });
}

export async function measureOutside(rounds) {
  const far = await startFarServer();
  const url = `http://127.0.0.1:${far.http}`;
  const viaHttp = (agent) => async () => {
    const [response] = await once(get(url, { agent }), 'response');
    await once(response.resume(), 'end');
  };
  const rows = [
    await row('fetch', async () => (await fetch(url)).text(), rounds),
    await row('http, kept alive', viaHttp(new Agent({ keepAlive: true })), rounds),
    await row('http, on a new connection', viaHttp(false), rounds),
  ];
  far.stop();
  return rows.join('\n');
}
