// `INDIRECTIONS=off`, under each runner. Each project runs with us first, so that a stale cache would show.
import { VITEST_CONFIG } from '../../../test/support/hosts.cjs';
import { JEST_SET_UPS, Project } from '../../../test/support/project.cjs';

const testFile = (
  head,
) => `${head} import * as api from 'indirections'; import { writeFileSync } from 'node:fs';
import { captureLogs } from 'indirections/logs'; import { replay } from 'indirections/replay'; import { total } from './price.ts';
const errorOf = (call) => { try { call(); } catch (error) { return error.message; } };
test('reports', () => {
  const hasGuards = total.toString('__indirections__').includes('.result()');
  const calls = ['replace', 'wrap', 'spy', 'setDefault', 'proxy', 'fake', 'reveal', 'replaceValue', 'trace'].map((name) => api[name]);
  const errors = hasGuards ? [] : [...calls, captureLogs, replay].map((call) => errorOf(() => call('price.ts:rate')));
  api.isolate().restore();
  writeFileSync('report.json', JSON.stringify({ hasGuards, errors, total: api.isolate(() => total(2)) }));
});`;

const inNode = (args) => (project, env) => project.node([...args, 'a.test.ts'], { env });

test.each([
  ['the Jest preset', JEST_SET_UPS.swc(), '', (project, env) => project.jest([], { env })],
  ['the Babel plugin', JEST_SET_UPS.babel(), '', (project, env) => project.jest([], { env })],
  [
    'Vitest',
    { 'vitest.config.mjs': VITEST_CONFIG },
    "import { test } from 'vitest';",
    (project, env) => project.vitest([], { env }),
  ],
  [
    'node:test',
    {},
    "import { test } from 'node:test';",
    inNode(['--import', 'indirections/node-test']),
  ],
  [
    'Mocha',
    {},
    'const test = it;',
    inNode(['node_modules/mocha/bin/mocha.js', '-r', 'indirections/mocha']),
  ],
])(
  'under %s there are no guards, TypeScript still compiles, and each setting names the variable',
  (_, files, head, run) => {
    const project = new Project({
      ...files,
      'indirections.config.json': { enabled: true },
      'price.ts':
        'const rate = (): number => 2; export const total = (net: number) => net * rate();',
      'a.test.ts': testFile(head),
    }).link();
    function reportWith(env) {
      const { status, output } = run(project, env);
      expect({ status, output }).toMatchObject({ status: 0 });
      return JSON.parse(project.read('report.json'));
    }
    expect(reportWith({})).toMatchObject({ hasGuards: true });
    expect(reportWith({ INDIRECTIONS: 'off' })).toEqual({
      hasGuards: false,
      total: 4,
      errors: Array(11).fill(expect.stringContaining('INDIRECTIONS=off')),
    });
  },
);

test('a server starts without listening, and a forced build has no guards', () => {
  const project = new Project({
    'a.js':
      "console.log(require('indirections/swc').instrument('function f() {}', { filename: 'f.js', enabled: true }).code);",
  }).link();
  const env = { INDIRECTIONS: 'off', NODE_ENV: 'production' };
  expect(project.node(['--import', 'indirections/server', 'a.js'], { env }).output).toBe(
    'function f() {}\n',
  );
});

test('source maps are switched on only once a file needs compiling', () => {
  const project = new Project({
    'typed.ts': 'export enum Kind { Plain }',
    'a.cjs':
      "const before = process.sourceMapsEnabled; require('./typed.ts'); console.log(before, process.sourceMapsEnabled);",
  }).link();
  const env = { INDIRECTIONS: 'off' };
  expect(project.node(['--require', 'indirections/register', 'a.cjs'], { env }).output).toBe(
    'false true\n',
  );
});
