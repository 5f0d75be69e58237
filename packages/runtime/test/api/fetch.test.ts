import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { executeOriginal, replace, spy, wrap } from 'indirections';

// As an SDK's client keeps it.
const kept = fetch;
const everywhere = { everywhere: true };
let [url, hits] = ['', 0];
const server = createServer((request, response) => {
  hits++;
  if (request.url === '/old') return response.writeHead(302, { location: '/' }).end();
  response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('real'));
});
beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url = `http://127.0.0.1:${server.address().port}`;
});
beforeEach(() => void (hits = 0));
afterAll(() => {
  server.close();
  server.closeAllConnections();
});

const textOf = async (promise) => (await promise).text();

test('everywhere reaches a fetch that was kept before the call', async () => {
  const body = replace(fetch, async () => Response.json({ id: 1 }, { status: 201 }), everywhere);
  const response = await kept(`${url}/a?b=1`, { method: 'POST', body: 'é', headers: { key: 'k' } });
  expect([response.status, await response.json(), hits]).toEqual([201, { id: 1 }, 0]);
  expect(body.mock.calls).toMatchObject([
    [`${url}/a?b=1`, { method: 'POST', body: 'é', headers: { key: 'k' } }],
  ]);
  expect(await textOf(executeOriginal(() => kept(url)))).toBe('real');
  body.restore();
  expect(await textOf(kept(url))).toBe('real');
});

test('a spy and a wrap see each call once, and the request is made once', async () => {
  const watcher = spy(fetch, everywhere);
  expect([await textOf(kept(url)), await textOf(fetch(url))]).toEqual(['real', 'real']);
  expect([watcher.calls.length, hits]).toEqual([2, 2]);
  wrap(fetch, (original, _, init) => original(`${url}/old`, init), everywhere).mockName('moved');
  expect(await textOf(fetch(url))).toBe('real');
});

test('a body may call the fetch that it has saved', async () => {
  replace(fetch, (to) => kept(to), everywhere);
  expect([await textOf(kept(url)), await textOf(fetch(url)), hits]).toEqual(['real', 'real', 2]);
});

test('an error of the body, an abort and a wrong result reach the caller', async () => {
  const body = spy(fetch, everywhere).mockRejectedValueOnce(new Error('down'));
  await expect(kept(url)).rejects.toMatchObject({ cause: { message: 'down' } });
  body.mockResolvedValueOnce(5);
  await expect(kept(url)).rejects.toMatchObject({
    cause: { message: expect.stringContaining('a Response') },
  });
  body.mockReturnValueOnce(new Promise(() => {}));
  await expect(kept(url, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  expect(hits).toBe(0);
});
