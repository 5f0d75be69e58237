import { findChromium } from '../../../test/support/chromium.cjs';
import { Project } from '../../../test/support/project.cjs';
import { freePort } from '../../../test/support/ports.cjs';

async function run(project, ...args) {
  const env = { PORT: await freePort(), CHROMIUM: findChromium() };
  const { stdout, output } = project.node(
    ['node_modules/@playwright/test/cli.js', 'test', '--reporter=json', ...args],
    { env },
  );
  const { suites, errors } = JSON.parse(stdout.slice(stdout.indexOf('{')));
  if (errors.length > 0) throw new Error(output);
  const specsIn = (suite) => [...suite.specs, ...(suite.suites ?? []).flatMap(specsIn)];
  return suites
    .flatMap(specsIn)
    .map(({ title, tests: [{ results }] }) => ({ title, ...results[0] }));
}

const app = new Project({ 'package.json': { type: 'module' } })
  .copy('packages/remote/test/app')
  .link();
app.mustRun(process.execPath, ['build.js']);

test('settings hold in pages and servers, and show as steps', async () => {
  const results = await run(app, 'passing');
  expect(
    results.flatMap(({ title, errors }) => errors.map(({ message }) => `${title}: ${message}`)),
  ).toEqual([]);
  expect(results.map(({ status }) => status)).toEqual(Array(12).fill('passed'));
  expect(results[0].steps[0].title).toBe(
    "inPage: replace('src/page.js:tier', () => name) with 'gold'",
  );
});

test('a mistake fails its test, with the cause and the test’s own line', async () => {
  const results = await run(app, 'failing');
  expect(results).toHaveLength(12);
  for (const { title, status, errors } of results) {
    // Without the code frame, which may quote the title.
    const said = errors.map(({ message }) => message.replace(/^.*\d+ \|.*$/gm, '')).join('\n');
    expect([title, status, said]).toEqual([title, 'failed', expect.stringContaining(title)]);
    expect([title, errors[0].location?.file]).toEqual([title, app.path('e2e/failing.spec.js')]);
  }
});

test('examples/shop', async () => {
  const results = await run(new Project().copy('examples/shop').link());
  expect(results.map(({ status }) => status)).toEqual(['passed', 'passed']);
});

test('with the file that `types` writes, ids and bodies are checked', () => {
  const project = new Project({
    'tsconfig.json': {
      compilerOptions: { strict: true, module: 'nodenext', skipLibCheck: true, types: [] },
    },
    'src/pay.ts':
      'export async function charge(cents: number): Promise<string> { return `${cents}`; }',
    'a.spec.ts': `import { test } from 'indirections/playwright';
      test('typed', async ({ inPage, inServer }) => {
        const charge = await inServer(({ replace }, text) => replace('src/pay.ts:charge', async (cents) => text + cents.toFixed()), 'a');
        (await charge.calls())[0].result?.trim();
        (await (await inPage(({ captureLogs }) => [captureLogs()]))[0].records())[0].message.trim();
        // @ts-expect-error a misspelt id
        await inPage(({ replace }) => replace('src/pay.ts:chrage'));
        // @ts-expect-error a wrong result
        await inPage(({ replace }) => replace('src/pay.ts:charge', () => 5));
      });`,
  }).link();
  expect(project.cli('types').status).toBe(0);
  expect(project.node(['node_modules/typescript/bin/tsc', '--noEmit']).output).toBe('');
});
