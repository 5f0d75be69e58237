// Builds the shared fixture with Vite, and runs it in Chromium. Set CHROMIUM if it is not on the path.
import assert from 'node:assert/strict';
import { findChromium } from '../../../test/support/chromium.cjs';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { promisify } from 'node:util';
import { MODULE } from '../../../test/support/hosts.cjs';
import { Project } from '../../../test/support/project.cjs';

const PAGE = `import * as shop from './src/shop';
import * as api from 'indirections';
import { captureLogs } from 'indirections/logs';
import { checksOf } from './checks.js';
async function logs() {
  const captured = captureLogs({ failOn: 'warn' });
  setTimeout(() => console.warn('low on %s', 'pens', { left: [1] }));
  await captured.waitFor({ level: 'warn', message: 'low on pens { left: [ 1 ] }', fields: { left: [1] } });
}
async function overlap() {
  const first = api.isolate(async () => await null);
  try { api.isolate(() => {}); } catch (error) { if (/overlap/.test(error.message)) return first; }
  throw new Error('The overlap went unnoticed');
}
const lines = [];
// A browser maps stacks in its developer tools only.
const checks = checksOf(api, shop).filter(([name]) => !name.includes('stack'));
checks.push(['says when two flows overlap', overlap], ['captures the console', logs]);
for (const [name, check] of checks) {
  const context = api.isolate();
  try { await check(); lines.push('ok ' + name); } catch (error) { lines.push('not ok ' + name + ': ' + error.message); }
  api.restoreAll();
  context.restore();
}
document.body.textContent = '\\n' + lines.join('\\n') + '\\nplanned ' + checks.length;`;

const project = new Project({
  ...MODULE,
  'page.test.js': PAGE,
  'index.html': '<body><script type="module" src="./page.test.js"></script></body>',
  'vite.config.js': `import indirections from 'indirections/vite';
    export default { plugins: process.env.BARE ? [] : [indirections({ exclude: ['checks.js'] })] };`,
})
  .copy('packages/hosts/test/fixtures/shared')
  .link();

function build(folder, env) {
  project.mustRun(
    process.execPath,
    ['node_modules/vite/bin/vite.js', 'build', '--outDir', folder],
    { env },
  );
  return project.read(
    `${folder}${/\/assets\/[^"]+/.exec(project.read(`${folder}/index.html`))[0]}`,
  );
}

assert.equal(
  build('release'),
  build('bare', { BARE: '1' }),
  'A production build is as without the plugin',
);
build('profile', { NODE_ENV: 'test' });
assert.deepEqual(
  [project.cli('check', 'release').status, project.cli('check', 'profile').status],
  [0, 1],
);

const server = createServer(({ url }, response) => {
  const file = `profile${url === '/' ? '/index.html' : url}`;
  if (!existsSync(project.path(file))) return response.writeHead(404).end();
  response.writeHead(200, {
    'content-type': file.endsWith('.js') ? 'text/javascript' : 'text/html',
    // Guards must not need `eval`.
    'content-security-policy': "script-src 'self'",
  });
  response.end(project.read(file));
}).listen(0, '127.0.0.1');
await once(server, 'listening');

const flags = [
  ...['--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-sync'],
  ...['--disable-background-networking', '--disable-component-update'],
  '--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ...[`--user-data-dir=${project.path('browser')}`, '--virtual-time-budget=5000', '--dump-dom'],
];
const url = `http://127.0.0.1:${server.address().port}/`;
const { stdout } = await promisify(execFile)(findChromium(), [...flags, url], {
  timeout: 120_000,
}).finally(() => server.close());

const lines = stdout.match(/^(not )?ok .*/gm) ?? [];
const passed = lines.filter((line) => line.startsWith('ok')).length;
console.log(`${lines.join('\n')}\nbrowser: ${passed} passed, ${lines.length - passed} failed`);
assert.equal(passed, Number(/^planned (\d+)/m.exec(stdout)?.[1]), 'Every check of the page passes');
