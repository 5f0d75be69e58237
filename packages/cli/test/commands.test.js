import { gzipSync } from 'node:zlib';
import { minifySync } from '@swc/core';
import { instrument } from 'indirections/swc';
import { version } from '../../../package.json';
import { Project } from '../../../test/support/project.cjs';

const SOURCES = {
  'src/cart.ts': `export async function total(net: number,\n  tax = 1): Promise<number> { return net; }\n\n/* indirections-ignore */\nconst skipped = <T,>(a: T) => a;\nclass Cart { #add(item?: string) {} }`,
  'src/cart.test.ts': 'function inTest() {}',
  'dist/cart.js': 'function built() {}',
};

test.each([
  [['--version'], 0, `${version}\n`],
  [['list', '--help'], 0, 'Usage: indirections'],
  [[], 2, 'Usage: indirections'],
  [['lst'], 2, "Unknown command 'lst'. Nearest: 'list'"],
  [['list', '--jsno'], 2, "Unknown option '--jsno'"],
  [['init', '--json'], 2, 'init has no option --json'],
  [['list', 'a', 'b'], 2, "list does not take 'b'"],
  [['list', '--root', 'missing'], 2, 'is not a folder'],
  [['list', 'src/cart.ts:totl'], 1, "Nearest: 'src/cart.ts:total'"],
  [['check'], 2, 'check needs a folder'],
  [['check', 'missing'], 2, "'missing' does not exist"],
  [['types', '--out', 'src/cart.ts'], 2, 'was not written by this command'],
])('%j exits with %i', (args, status, text) => {
  expect(new Project(SOURCES).cli(...args)).toMatchObject({
    status,
    output: expect.stringContaining(text),
  });
});

describe('list', () => {
  test('prints ids, places, signatures and reasons', () => {
    expect(new Project(SOURCES).cli('list').stdout.split('\n')).toEqual([
      'src/cart.ts:total  src/cart.ts:1  async (net: number, tax = 1): Promise<number>',
      'src/cart.ts:skipped  src/cart.ts:5  <T,>(a: T)  no guard: it is marked indirections-ignore; remove the comment',
      'src/cart.ts:Cart.constructor  src/cart.ts:6  ()',
      'src/cart.ts:Cart.#add  src/cart.ts:6  (item?: string)',
      '',
    ]);
  });

  test('takes a selector and the config file, and prints JSON', () => {
    const project = new Project({
      ...SOURCES,
      'indirections.config.json': { exclude: ['**:Cart.constructor'] },
    });
    expect(JSON.parse(project.cli('list', 'src/**:Cart.*', '--json').stdout)).toEqual([
      expect.objectContaining({
        guarded: false,
        reason: expect.stringContaining("excluded by '**:Cart.constructor'"),
      }),
      {
        id: 'src/cart.ts:Cart.#add',
        file: 'src/cart.ts',
        line: 6,
        signature: '(item?: string)',
        guarded: true,
      },
    ]);
  });

  test("reads Flow, a component's scripts, and what only the project's Babel can parse", () => {
    const project = new Project({
      'a.js': '// @flow\nexport function flow(a: ?{| b: number |}): number { return (a: any); }',
      'b.vue': '<template><b /></template>\n<script setup>\nconst shown = () => 1;\n</script>',
      'c.js': 'export const piped = (n) => n |> Math.abs(%);',
      'babel.config.json': { plugins: ['./syntax.cjs'] },
      'syntax.cjs': `module.exports = require('./node_modules/syntax.cjs');`,
      'node_modules/syntax.cjs': `module.exports = () => ({ manipulateOptions: (_, parser) =>
        parser.plugins.push(['pipelineOperator', { proposal: 'hack', topicToken: '%' }]) });`,
    }).link();
    expect(
      JSON.parse(project.cli('list', '--json').stdout).map(({ id, line }) => [id, line]),
    ).toEqual([
      ['a.js:flow', 2],
      ['b.vue:shown', 3],
      ['c.js:piped', 1],
    ]);
  });

  test('reports a broken file and goes on, and keeps control characters out of the terminal', () => {
    const { status, stdout, stderr } = new Project({
      'a.js': 'let = = 1',
      'b.js': 'const o = { "\\u001b[2J"() {} };',
    }).cli('list');
    expect([status, stdout]).toEqual([1, 'b.js:o.\\u001b[2J  b.js:1  ()\n']);
    expect(stderr).toMatch(/^a\.js:1:7: /);
  });
});

test.each([
  [{ include: ['src'] }, { include: ['src', 'indirections-ids.d.ts'] }],
  [{ files: ['src/cart.ts'] }, { files: ['src/cart.ts', 'indirections-ids.d.ts'] }],
  [{ extends: './base.json' }, { extends: './base.json', files: ['indirections-ids.d.ts'] }],
  [{ compilerOptions: {} }, { compilerOptions: {} }],
])('types has %j take its file in, once', (before, after) => {
  const project = new Project({
    ...SOURCES,
    'tsconfig.json': before,
    'base.json': { include: ['src'] },
  });
  expect([project.cli('types').status, project.cli('types').status]).toEqual([0, 0]);
  expect(JSON.parse(project.read('tsconfig.json'))).toEqual(after);
});

describe('check', () => {
  const { code } = instrument('export function f() {}', { filename: 'a.js', enabled: true });

  test('finds guards that are plain, minified or compressed', () => {
    const minified = minifySync(code, {
      module: true,
      compress: true,
      mangle: { toplevel: true },
    }).code;
    const project = new Project({
      'out/a.js': code,
      'out/deep/b.min.js': minified,
      'out/c.js.gz': gzipSync(code),
      'out/clean.js': 'f()',
    });
    const { status, stdout } = project.cli('check', 'out', '--json');
    expect([status, JSON.parse(stdout)]).toEqual([
      1,
      { checked: 4, guarded: ['out/a.js', 'out/c.js.gz', 'out/deep/b.min.js'] },
    ]);
  });

  test("passes a clean build, even one that holds this package's own code", () => {
    expect(new Project().copy('dist', 'out').cli('check', 'out')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^No guards in/),
    });
  });
});
