import { API_TESTS, VITEST_CONFIG } from '../../../test/support/hosts.cjs';
import { JEST_SET_UPS, Project } from '../../../test/support/project.cjs';

const GLOBALS = VITEST_CONFIG.replace(
  '] };',
  "], test: { globals: true, setupFiles: ['./jest-global.js'] } };",
);
const ON_VITEST = { 'vitest.config.mjs': GLOBALS, 'jest-global.js': 'globalThis.jest = vi;' };

test('the log tests, the contexts and the behaviours pass under Vitest too', () => {
  const project = new Project(ON_VITEST).copy(API_TESTS[0]).copy(API_TESTS[1]).link();
  const { output, status } = project.vitest([
    ...['checks', 'formats', 'sources', 'capture'],
    'server',
    'contexts',
    'behaviors',
    'replace',
    'trace',
    'matchers',
    'mock-',
    'fake',
    'made',
    'fetch',
    'forbidden',
    'outside',
  ]);
  expect(output).toMatch(/Test Files +19 passed/);
  expect(status).toBe(0);
});

const PRINTING = `import { captureLogs } from 'indirections/logs';
  import { isolate } from 'indirections';
  import pino from 'pino';
  const log = (text) => pino().child({ request: 'r' + text }).info(text + '-record');
  const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
  test('passes', () => { captureLogs(); log('passing'); });
  test('fails', () => { captureLogs(); log('failing'); throw new Error('x'); });
  test('ended early', () => { const context = isolate(); captureLogs(); log('early'); context.restore(); throw new Error('x'); });
  test('never', () => { captureLogs({ print: 'never' }); log('never'); throw new Error('x'); });
  test('always', () => { captureLogs({ print: 'always' }); log('always'); });
  test.concurrent('fails beside', async () => { captureLogs(); await pause(); log('beside'); await pause(); throw new Error('x'); });
  test.concurrent('passes beside', async () => { captureLogs(); await pause(); log('other'); await pause(); });`;

test.each([
  ['jest', JEST_SET_UPS.swc()],
  ['vitest', ON_VITEST],
])('%s prints the records of a failing test, and no others', (runner, files) => {
  const { output } = new Project({ ...files, 'a.test.js': PRINTING }).link()[runner]();
  expect(output.match(/\w+(?=-record)/g).sort()).toEqual(['always', 'beside', 'early', 'failing']);
  expect(output).toContain("INFO  [pino] { request: 'rfailing' } > failing-record");
});
