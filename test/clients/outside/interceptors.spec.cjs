// A request that nock or MSW answers is no contact, and one that it lets through is stopped. INTERCEPTOR names the package.
const assert = require('node:assert/strict');
const { afterEach, beforeEach, test } = require('node:test');
const { Behavior, Outside, setDefault } = require('indirections');
const { startServers } = require('./far.cjs');

// An interceptor misses a connection that is older than itself, so each test has a new port.
let far;
beforeEach(async () => void (far = await startServers()));
afterEach(() => far.stop());

const { INTERCEPTOR } = process.env;

/** Answers `/mocked` at each origin, until the returned function is called. */
async function intercept(origins) {
  if (INTERCEPTOR.startsWith('nock')) {
    const { default: nock } = await import(INTERCEPTOR);
    if (!nock.isActive()) nock.activate();
    for (const origin of origins)
      nock(origin, { allowUnmocked: true }).persist().get('/mocked').reply(200, 'mocked');
    return () => (nock.cleanAll(), nock.restore());
  }
  const { http } = await import(INTERCEPTOR);
  const { setupServer } = await import(`${INTERCEPTOR}/node`);
  const handlers = origins.map((origin) =>
    http.get(`${origin}/mocked`, () => new Response('mocked')),
  );
  const server = setupServer(...handlers);
  server.listen({ onUnhandledRequest: 'bypass', onUnhandledFrame: 'bypass' });
  return () => server.close();
}

const REQUESTS = {
  fetch: async (url) => (await fetch(url)).text(),
  axios: async (url) => (await require('axios').get(url, { proxy: false })).data,
};

for (const order of ['fence first', 'fence last']) {
  for (const [name, get] of Object.entries(REQUESTS)) {
    test(`${name}, ${order}`, async () => {
      const real = ['127.0.0.1', 'localhost'].map((host) => `http://${host}:${far.ports.http}`);
      const origins = [...real, `https://localhost:${far.ports.http}`];
      const setFence = () => setDefault(Outside.network(), Behavior.NotImplemented);
      let fence = order === 'fence first' && setFence();
      const stop = await intercept(origins);
      // It leaves a connection open, through the interceptor.
      if (!fence) assert.equal(await get(real[0]), 'real');
      fence ||= setFence();
      const before = await far.countsAt('http');

      for (const origin of origins) assert.equal(await get(`${origin}/mocked`), 'mocked');
      assert.deepEqual(fence.calls, []);
      for (const origin of origins) {
        await assert.rejects(get(origin));
        assert.equal(fence.calls.at(-1).id, `network ${new URL(origin).host}`);
      }
      await stop();
      await assert.rejects(get(real[0]));
      assert.equal((await far.countsAt('http')).bytes, before.bytes);
      fence.restore();
      assert.equal(await get(real[0]), 'real');
    });
  }
}
