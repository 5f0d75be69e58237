import { replace } from 'indirections';
import { captureLogs } from 'indirections/logs';
import { serve } from './src/server';

let server;
beforeAll(async () => {
  server = await serve();
});
afterAll(() => {
  server.closeAllConnections();
  server.close();
});

const ask = async (item, request) =>
  (
    await fetch(`http://127.0.0.1:${server.address().port}/${item}`, {
      headers: { 'x-request': request },
    })
  ).text();

test.each([7, 8])(
  'a server from beforeAll obeys test %i, and logs each request in its scope',
  async (stock) => {
    const logs = captureLogs();
    replace('src/server.ts:stockOf', () => stock);
    expect(await Promise.all([ask('pen', 'a'), ask('ink', 'b')])).toEqual([`${stock}`, `${stock}`]);
    for (const [request, item] of [
      ['a', 'pen'],
      ['b', 'ink'],
    ]) {
      await logs.waitFor({ message: 'answered', scopes: [{ request }] });
      logs.verify(
        { message: `looked up /${item}`, fields: { stock }, scopes: [{ request }] },
        { times: 1 },
      );
    }
    expect(logs.records).toHaveLength(4);
  },
);
