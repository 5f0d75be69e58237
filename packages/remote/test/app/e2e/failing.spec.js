// Each of these fails. Its title is what it has to say.
import { expect, test } from 'indirections/playwright';

test('uses name, but it is sent as text', async ({ inPage }) => {
  const name = 'gold';
  await inPage(({ replace }) => replace('src/page.js:tier', () => name));
});

test('uses expect, but it is sent as text', ({ inServer }) => inServer(() => expect(1)));

test("Nearest: 'src/page.js:tier'", async ({ page, inPage }) => {
  await inPage(({ replace }) => replace('src/page.js:teir', () => 'gold'));
  await page.goto('/');
  await page.goto('/bare');
});

test("'src/sever.js:rate' matched nothing", ({ inServer }) =>
  inServer(({ replace }) => void replace('src/sever.js:rate')));

test("Nearest: 'src/server.js:rate'", ({ inServer }) =>
  inServer(({ replace }) => replace('src/server.js:rtae')));

test('The page has no guards', async ({ page, inPage }) => {
  await inPage(({ replace }) => replace('src/page.js:tier'));
  await page.goto('/bare');
});

test('No page of the application was loaded', ({ inPage }) =>
  inPage(({ replace }) => replace('src/page.js:tier')));

test('Every request sees a replaced value', ({ inServer }) =>
  inServer(({ replaceValue }) => replaceValue('src/server.js:port', 1)));

test('The body that replace set for src/server.js:quote was never called', async ({ inServer }) => {
  await inServer(({ replace }) => replace('src/server.js:quote', () => 1));
  expect(1).toBe(2);
});

test('No check has matched', async ({ request, inServer }) => {
  await inServer(({ captureLogs }) => captureLogs({ failOn: 'info' }));
  await request.get('/rate');
});

test('network localhost:2 was contacted', async ({ page, inPage }) => {
  await inPage(
    ({ Behavior, Outside, setDefault }) => void setDefault(Outside.network(), Behavior.Forbidden),
  );
  await page.goto('/');
  await page.evaluate(() => fetch('http://localhost:2').catch(() => {}));
});

test('network 127.0.0.1:2 was contacted', async ({ request, inServer }) => {
  await inServer(
    ({ Behavior, Outside, setDefault }) => void setDefault(Outside.network(), Behavior.Forbidden),
  );
  await request.get('/ask?port=2');
});
