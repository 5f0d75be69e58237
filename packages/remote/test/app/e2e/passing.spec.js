import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { mergeTests, test as plain } from '@playwright/test';
import { expect, test as ours } from 'indirections/playwright';

const test = mergeTests(plain.extend({ gold: 'gold' }), ours);
const [api, stranger] = [1, 2].map((step) => `http://127.0.0.1:${Number(process.env.PORT) + step}`);
const setRate = (inServer, value) =>
  inServer(({ replace }, given) => replace('src/server.js:rate', () => given), value);

test('inPage holds through a redirect, a reload, a frame and a new tab', async ({
  page,
  context,
  inPage,
  gold,
}) => {
  const tier = await inPage(({ replace }, name) => replace('src/page.js:tier', () => name), gold);
  await page.goto('/to?url=/');
  await expect(page.locator('h1')).toHaveText('gold');
  await page.reload();
  await page.goto('/frames');
  await expect(page.frameLocator('iframe >> nth=0').locator('h1')).toHaveText('gold');
  const own = () =>
    Object.getOwnPropertyNames(globalThis).filter((name) => name.includes('indirections'));
  expect(await page.frame({ url: `${stranger}/` }).evaluate(own)).toEqual([]);
  const tab = await context.newPage();
  await tab.goto('/');
  await expect(tab.locator('h1')).toHaveText('gold');
  await tab.close();
  expect(await tier.calls()).toMatchObject(Array(4).fill({ args: [], result: 'gold' }));
  await tier.restore();
  await page.goto('/');
  await expect(page.locator('h1')).toHaveText('basic');
});

test('inPage reaches an open page, a later chunk and the console', async ({ page, inPage }) => {
  await page.goto('/');
  const { charge, logs } = await inPage(({ spy, captureLogs }) => ({
    charge: spy('src/pay.js:charge').mockRejectedValueOnce(new RangeError('no')),
    logs: captureLogs(),
  }));
  for (const text of ['declined', 'charged 250']) {
    await page.click('button');
    await expect(page.locator('output')).toHaveText(text);
  }
  await page.goto('/bare');
  expect(await charge.calls()).toMatchObject([
    { args: [250, new Date(0)], error: { name: 'RangeError', message: 'no' } },
    { result: 'charged 250' },
  ]);
  expect(await logs.records()).toMatchObject(Array(2).fill({ level: 'warn', message: 'paying' }));
});

test('any other result is copied, and what only reads need not work in a later load', async ({
  page,
  inPage,
  inServer,
}) => {
  await page.goto('/');
  expect(await inPage(({ reveal }) => reveal('src/page.js:tier')())).toBe('basic');
  await page.reload();
  const value = {
    when: new Date(1),
    big: 2n,
    set: new Set([NaN, undefined]),
    map: new Map([[{}, /a/g]]),
    bytes: Uint8Array.of(1),
  };
  value.self = value;
  for (const send of [inPage, inServer])
    expect(await send(async (_, given) => given, value)).toEqual(value);
});

for (const value of [10, 20, 30, 40]) {
  test(`each test has its own settings, behind a body parser: ${value}`, async ({
    page,
    request,
    inServer,
    baseURL,
  }) => {
    const rate = await setRate(inServer, value);
    const logs = await inServer(({ captureLogs }) => captureLogs());
    const data = { currency: 'PLN', padding: 'x'.repeat(90_000) };
    await page.goto('/to?url=/rate');
    await expect(page.locator('h1')).toHaveText(String(value));
    for (const client of [request, page.request]) {
      expect(await (await client.post('/to?status=307&url=/quote', { data })).json()).toBe(value);
      expect(await (await fetch(`${baseURL}/rate`)).text()).toBe('<h1>3</h1>');
    }
    expect((await rate.calls()).map(({ args }) => args)).toEqual([['EUR'], ['PLN'], ['PLN']]);
    await rate.restore();
    expect(await (await request.post('/to?url=/rate')).text()).toBe('<h1>3</h1>');
    expect(await logs.records()).toMatchObject([{ message: 'rate of EUR' }]);
  });
}

test('the token goes with a new tab, past the test’s own routes, and beside cookies', async ({
  page,
  context,
  inServer,
  baseURL,
}) => {
  await setRate(inServer, 7);
  await context.addCookies([{ name: 'who', value: 'ann', url: baseURL }]);
  for (const handler of [
    (route) => route.continue(),
    async (route) => route.fulfill({ response: await route.fetch() }),
  ]) {
    await page.route('**/rate', handler);
    await page.goto('/rate');
    await expect(page.locator('h1')).toHaveText('7');
  }
  await page.goto('/frames');
  const [tab] = await Promise.all([context.waitForEvent('page'), page.click('a')]);
  await expect(tab.locator('h1')).toHaveText('7');
  const seen = await (await page.goto('/headers')).text();
  expect(seen).toContain('who=ann');
  expect(seen).not.toMatch(/indirections/i);
});

test('no other origin gets the token, not by a redirect either', async ({
  page,
  request,
  inServer,
}) => {
  await setRate(inServer, 7);
  for (const url of [stranger, `/to?url=${stranger}`]) {
    for (const response of [await page.goto(url), await request.get(url)]) {
      expect(await response.text()).toMatch(/^<pre>GET/);
      expect(await response.text()).not.toMatch(/indirections/i);
    }
  }
  expect(await (await request.post(`${api}/quote`, { data: { currency: 'PLN' } })).json()).toBe(3);
});

test.describe('with a second origin', () => {
  test.use({ appOrigins: [api] });
  test('Fastify', async ({ request, inServer }) => {
    await setRate(inServer, 9);
    expect(await (await request.post(`${api}/quote`, { data: { currency: 'PLN' } })).json()).toBe(
      9,
    );
  });
});

/** A server in the test's process, which counts what reaches it. It accepts any WebSocket. */
async function farServer() {
  const far = { reached: 0 };
  const server = createServer((_, response) => {
    far.reached++;
    response.writeHead(200, { 'access-control-allow-origin': '*', connection: 'close' }).end();
  });
  server.on('upgrade', ({ headers }, socket) => {
    far.reached++;
    const key = `${headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
    const accept = createHash('sha1').update(key).digest('base64');
    socket.write(
      `HTTP/1.1 101 OK\r\nupgrade: websocket\r\nconnection: upgrade\r\nsec-websocket-accept: ${accept}\r\n\r\n`,
    );
    const TEXT_FRAME = 0x81;
    socket
      .on('error', () => {})
      .on('data', ([kind]) => (kind === TEXT_FRAME ? far.reached++ : socket.destroy()));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return Object.assign(far, { port: server.address().port });
}

test("a fence in the server stops this test's requests, and no others", async ({
  request,
  inServer,
  baseURL,
}) => {
  const far = await farServer();
  const fence = await inServer(({ Behavior, Outside, setDefault }) =>
    setDefault(Outside.network(), Behavior.NotImplemented),
  );
  expect(await (await request.get(`/ask?port=${far.port}`)).text()).toBe('stopped');
  expect([far.reached, await fence.calls()]).toMatchObject([
    0,
    [{ id: `network 127.0.0.1:${far.port}` }],
  ]);
  expect(await (await fetch(`${baseURL}/ask?port=${far.port}`)).text()).toBe('reached');
});

test('a fence in a page stops each way to the network', async ({ page, inPage }) => {
  const far = await farServer();
  await page.goto('/');
  const tryEachWay = () =>
    page.evaluate((address) => {
      const outcomeOf = (source, event) =>
        new Promise((resolve) => {
          source.addEventListener(event, () => resolve('reached'));
          source.addEventListener('error', () => resolve('failed'));
        });
      const request = new globalThis.XMLHttpRequest();
      request.open('GET', `http://${address}`);
      request.send();
      const earlier = globalThis.socket;
      earlier?.send('ping');
      globalThis.socket = new WebSocket(`ws://${address}`);
      return Promise.all([
        fetch(`http://${address}`).then(
          () => 'reached',
          ({ name }) => name,
        ),
        outcomeOf(request, 'load'),
        outcomeOf(globalThis.socket, 'open'),
        navigator.sendBeacon(`http://${address}`),
        outcomeOf(new globalThis.EventSource(`http://${address}`), 'open'),
        earlier && outcomeOf(earlier, 'message'),
      ]);
    }, `127.0.0.1:${far.port}`);
  expect((await tryEachWay()).slice(0, 4)).toEqual(['reached', 'reached', 'reached', true]);
  await expect.poll(() => far.reached).toBe(5);
  const fence = await inPage(({ Behavior, Outside, setDefault }) =>
    setDefault([Outside.network(), Outside.processes(), Outside.env()], Behavior.NotImplemented),
  );
  expect(await tryEachWay()).toEqual(['TypeError', 'failed', 'failed', false, 'failed', 'failed']);
  expect((await fence.calls()).map(({ id }) => id)).toEqual(
    Array(6).fill(`network 127.0.0.1:${far.port}`),
  );
  await fence.restore();
  await page.evaluate((url) => fetch(url).then(() => {}), `http://127.0.0.1:${far.port}`);
  expect(far.reached).toBe(6);
});
