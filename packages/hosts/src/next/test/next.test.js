// NEXT=15 tries that version. It is installed from the registry.
import { rmSync } from 'node:fs';
import { findChromium } from '../../../../../test/support/chromium.cjs';
import { Project } from '../../../../../test/support/project.cjs';
import { freePort } from '../../../../../test/support/ports.cjs';

const VERSION = process.env.NEXT ?? '16';
const BUNDLERS = { webpack: VERSION === '15' ? [] : ['--webpack'], Turbopack: ['--turbopack'] };

test('a build with React Compiler says that its components are not memoised', () => {
  const script =
    "require('indirections/next').withIndirections({ reactCompiler: true }, { enabled: true })";
  expect(new Project().link().node(['-e', script]).output).toContain('not memoised');
});

test("StyleX's calls reach Babel as they were written, with the constants that they name", () => {
  const styles = `const gap = 4;
    const styles = stylex.create({ box: { gap }, wide: (width) => ({ width: Math.max(width, 1) }) });`;
  const source = `import * as stylex from '@stylexjs/stylex';\n${styles}\nexport const price = () => 1;`;
  const script = `const { rules } = require('indirections/next').withIndirections({}, { enabled: true }).turbopack;
    const [{ loader, options }] = Object.values(rules)[0][0].loaders;
    const context = { resourcePath: require('node:path').resolve('a.js'), getOptions: () => options, callback: (_, code) => console.log(code) };
    const loaded = require(loader);
    (loaded.default ?? loaded).call(context, ${JSON.stringify(source)});`;
  const { stdout } = new Project().link().node(['-e', script]);
  expect(stdout).toContain(styles);
  expect(stdout).toContain('indirections-guards@');
});

const project = new Project({
  'package.json': { type: 'module' },
  'next.config.js': `import { withIndirections } from 'indirections/next';
    const config = async () => ({ generateBuildId: () => 'same', experimental: { cpus: 1, useCache: true } });
    export default withIndirections(config, { enabled: process.env.E2E === '1' });`,
  'app/a.woff2': 'no font',
  'app/layout.jsx': `import localFont from 'next/font/local';
    const font = localFont({ src: './a.woff2', adjustFontFallback: false, preload: false });
    export const metadata = { title: 'Shop' };
    export default function Layout({ children }) { return <html><body className={font.className}>{children}</body></html>; }`,
  'app/page.jsx': `import { Dice } from './dice';
    import { currentUser } from '../lib/user';
    export const dynamic = 'force-dynamic';
    async function greeting() { 'use cache'; return [1].map(() => 'hi ')[0]; }
    async function count() { 'use server'; return 1; }
    export default async function Page() {
      const user = await currentUser();
      async function greet() { 'use server'; return (await greeting()) + user + (await count()); }
      return <><h1>{user}</h1><Dice greet={greet} /></>;
    }`,
  'app/dice.jsx': `'use client';
    import dynamic from 'next/dynamic';
    import { useEffect, useState } from 'react';
    import { pay } from './actions';
    const Later = dynamic(() => import('./later'), { ssr: false });
    const roll = () => 1;
    export function Dice({ greet }) {
      const [text, setText] = useState();
      useEffect(() => setText(roll()), []);
      return <><output>{text}</output><Later /><button onClick={async () => setText(await pay(250) + await greet())}>Pay</button></>;
    }`,
  'app/later.jsx':
    "const word = () => 'real'; export default function Later() { return <i>{word()}</i>; }",
  'app/actions.js':
    "'use server';\nexport async function pay(cents) { const show = () => `paid ${cents} `; return show(); }",
  'app/user/route.js': `import { currentUser } from '../../lib/user';
    export async function POST(request) { return Response.json([await request.json(), await currentUser()]); }`,
  'lib/user.js': "export async function currentUser() { return 'nobody'; }",
  'pages/old.jsx': `import { hostname } from 'node:os';
    const where = () => hostname();
    export const getServerSideProps = () => ({ props: { host: where() } });
    export default function Old({ host }) { return <h1>{host}</h1>; }`,
  'playwright.config.js': `const baseURL = 'http://127.0.0.1:' + process.env.PORT;
    export default { testDir: 'e2e', fullyParallel: true, workers: 2, expect: { timeout: 15000 }, use: { baseURL, launchOptions: { executablePath: process.env.CHROMIUM } },
      webServer: { command: 'node --import indirections/server node_modules/next/dist/bin/next start -H 127.0.0.1', url: baseURL } };`,
  'e2e/a.spec.js': `import { expect, test } from 'indirections/playwright';
    for (const name of ['ann', 'bob']) test('for ' + name, async ({ page, request, inPage, inServer }) => {
      const [, pay] = await inServer(({ replace, wrap }, name) => [
        replace('lib/user.js:currentUser', () => name),
        wrap('app/actions.js:pay', (original, cents) => original(cents * 2)),
        replace('pages/old.jsx:where', () => 'here'),
      ], name);
      await inPage(({ replace }) => { replace('app/dice.jsx:roll', () => 7); replace('app/later.jsx:word', () => 'set'); });
      await page.goto('/');
      await expect(page.locator('h1, output, i')).toHaveText([name, '7', 'set']);
      await page.click('button:text("Pay")');
      await expect(page.locator('output')).toHaveText('paid 500 hi ' + name + 1);
      expect(await pay.calls()).toMatchObject([{ args: [250] }]);
      expect(await (await request.post('/user', { data: [1] })).json()).toEqual([[1], name]);
      await page.goto('/old');
      await expect(page.locator('h1')).toHaveText('here');
    });
    test('the real code', async ({ page }) => {
      await page.goto('/');
      await expect(page.locator('h1, output, i')).toHaveText(['nobody', '1', 'real']);
    });`,
})
  .install(`next@${VERSION}`, 'react@19', 'react-dom@19')
  .link();

function build(flags, more) {
  const env = { NEXT_TELEMETRY_DISABLED: '1', ...more };
  const { output } = project.mustRun(
    process.execPath,
    ['node_modules/next/dist/bin/next', 'build', ...flags],
    {
      env,
    },
  );
  expect(output.match(/indirections: /g) ?? []).toHaveLength(env.E2E ? 1 : 0);
  return ['.next/server', '.next/static'].map((folder) => project.cli('check', folder).status);
}

test.each(Object.keys(BUNDLERS))(
  'under %s, a test build can be driven, and the next build has no guards',
  async (name) => {
    rmSync(project.path('.next'), { recursive: true, force: true });
    expect(build(BUNDLERS[name], { E2E: '1' })).toEqual([1, 1]);
    const env = { PORT: await freePort(), CHROMIUM: findChromium(), NEXT_TELEMETRY_DISABLED: '1' };
    expect(
      project.node(['node_modules/@playwright/test/cli.js', 'test'], { env }).output,
    ).toContain('3 passed');
    expect(build(BUNDLERS[name])).toEqual([0, 0]);
  },
);

test('outside a test build, Next gets the very config that it was given', () => {
  const script = `import { withIndirections } from 'indirections/next'; const config = {}; console.log(withIndirections(config) === config);`;
  const { stdout } = project.node(['--input-type=module', '-e', script], {
    env: { NODE_ENV: 'production' },
  });
  expect(stdout).toBe('true\n');
});
