const assert = require('node:assert/strict');
const { after, before, test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { Behavior, Outside, setDefault } = require('indirections');
const { startServers } = require('./far.cjs');
const { CLIENTS } = require('./src/clients.cjs');

let far;
before(async () => void (far = await startServers()));
after(() => far.stop());

/** A client may wait a while before it connects again. */
async function withinSeconds(seconds, request) {
  for (let left = seconds * 10; left > 0; left--) {
    if (
      await request().then(
        () => true,
        () => false,
      )
    )
      return;
    await sleep(100);
  }
  await request();
}

for (const [name, [server, connect]] of Object.entries(CLIENTS)) {
  for (const isOpen of [false, true]) {
    test(`${name}, ${isOpen ? 'connected before the fence' : 'not connected yet'}`, async () => {
      const { request, close } = connect(far.ports[server]);
      if (isOpen) await request();
      const before = await far.countsAt(server);
      const fence = setDefault(Outside.network(), Behavior.NotImplemented);
      await assert.rejects(request());
      assert.deepEqual(await far.countsAt(server), before);
      assert.equal(fence.calls[0].id, `network 127.0.0.1:${far.ports[server]}`);
      fence.restore();
      await withinSeconds(5, request);
      assert.ok((await far.countsAt(server)).bytes > before.bytes);
      await close?.();
    });
  }
}
