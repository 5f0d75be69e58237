// The transform's cases, printed again in other styles. Each must compile and give its result,
// as a plain file and as the script of a component.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import vm from 'node:vm';
import { parseSync } from '@babel/core';
import { transformSync } from '@swc/core';
import indirections from 'indirections/vite';
import { compile as compileSvelte } from 'svelte/compiler';
import { compileScript, parse as parseVue } from 'vue/compiler-sfc';
import { realm, root, WRITERS } from '../../../test/support/engines.cjs';
import { cases } from './unchanged-cases.js';
import { STYLES } from './styles.cjs';

/** What stands last decides what is written at the edge, so each case gets one of these after it. */
const LAST_STATEMENTS = [
  'const last = () => 1',
  'var last = function () {}',
  'class Last { field = () => 1 }',
  'String?.(1).trim()',
  'let last = { m() {} }',
  'function last() {}',
];

const ended = cases.map((row, index) => ({
  ...row,
  source: `${row.source}\n;${LAST_STATEMENTS[index % LAST_STATEMENTS.length]}`,
}));

// Prettier is an ES module, and asynchronous.
const PRINT = `import { format } from 'prettier'; import { readFileSync } from 'node:fs';
  const print = ({ source, file }, semi) => format(source, { filepath: file, semi, printWidth: 40 }).catch(() => source);
  const cases = JSON.parse(readFileSync(0, 'utf8'));
  console.log(JSON.stringify(await Promise.all(cases.map(async (row) => [await print(row, true), await print(row, false)]))));`;

const printed = JSON.parse(
  execFileSync(process.execPath, ['--input-type=module', '-e', PRINT], {
    input: JSON.stringify(ended.map(({ source, file }) => ({ source, file }))),
    cwd: __dirname,
  }),
);

const tokensOf = (source, file) =>
  parseSync(source, {
    configFile: false,
    sourceType: 'unambiguous',
    parserOpts: {
      tokens: true,
      errorRecovery: true,
      plugins: [/\.ts$/.test(file) ? 'typescript' : 'jsx', 'decorators-legacy'],
    },
  }).tokens;

const styled = cases.flatMap((row, index) =>
  Object.entries(STYLES).map(([style, write]) => {
    const [withSemicolons, without] = printed[index];
    const source = write({ withSemicolons, without, tokens: tokensOf(withSemicolons, row.file) });
    return { ...row, title: `${row.name}: ${style}`, source };
  }),
);

/** The quick run gives each writer a third of them, and `RUNS=all` all. */
const shareOf = (engine) =>
  styled.filter((_, at) => process.env.RUNS === 'all' || at % 3 === WRITERS.indexOf(engine));

describe.each(WRITERS)('%s', (engine) => {
  test.each(shareOf(engine))('$title', async ({ source, ...setting }) => {
    const plain = await realm(engine, source, { ...setting, guards: false }).load().result;
    expect(plain).toBeDefined();
    expect(await realm(engine, source, setting).load().result).toEqual(plain);
  });
});

const COMPONENTS = {
  'a.vue, set up': (script) => `<template><b /></template>\n<script setup>${script}</script>`,
  'a.vue, ahead of another script': (script) =>
    `<script>${script}</script><script setup>(() => {})()</script>`,
  'a.svelte': (script) => `<script>${script}</script><b>{1}</b>`,
  'a.svelte, after a module script': (script) =>
    `<script module>const first = () => {}</script>\r\n<script>\n${script}\n</script>`,
};

const COMPILERS = {
  '.vue': (source) => compileScript(parseVue(source).descriptor, { id: 'a' }).content,
  '.svelte': (source) => compileSvelte(source, { generate: 'server', runes: true }).js.code,
};

/** Through both halves of the Vite plugin, with the component's own compiler between them. */
function compiled(source, file, enabled) {
  const [plugin, id] = [indirections({ enabled, root }), path.join(root, file)];
  const plugins = [plugin];
  plugin.configResolved({ root, plugins });
  const script = COMPILERS[path.extname(file)](
    plugins[0].transform.handler(source, id)?.code ?? source,
  );
  const routed = plugins[1].transform.handler.call(
    { getCombinedSourcemap: () => null },
    script,
    id,
  );
  const options = { swcrc: false, module: { type: 'commonjs' }, jsc: { target: 'es2022' } };
  return transformSync(routed?.code ?? script, options).code;
}

async function outcomeOf(code) {
  const [out, exported] = [{}, {}];
  const renderer = { component: (run) => run(renderer), push() {} };
  const context = vm.createContext({ out, setTimeout, URL });
  try {
    vm.compileFunction(code, ['exports', 'require'], { parsingContext: context })(
      exported,
      () => ({}),
    );
    const { default: component } = exported;
    await (component.setup ? component.setup({}, { expose() {} }) : component(renderer, {}));
    return { result: await out.result };
  } catch (error) {
    return { error: error.name };
  }
}

// Svelte prints each comment where it sees fit, which shows to a case that reads a function's text.
const readsComments = ({ title, source }) =>
  title.endsWith('each gap') && /String\(f\)/.test(source);

const scripts = styled.filter(
  (row) => row.file.endsWith('.js') && !row.decorators && !readsComments(row),
);

describe.each(Object.keys(COMPONENTS))('%s', (name) => {
  const file = name.split(',')[0];
  const at = Object.keys(COMPONENTS).indexOf(name);
  const rows = scripts
    .filter((_, index) => process.env.RUNS === 'all' || index % 4 === at)
    .flatMap(({ title, source }) => {
      const component = COMPONENTS[name](
        source.replaceAll(/\bexports\.|\ufeff/g, (found) => (found.length > 1 ? 'out.' : '')),
      );
      try {
        return { title, component, plain: compiled(component, file, false) };
      } catch {
        // Such as sloppy code, which no component may hold.
        return [];
      }
    });

  test('most cases are valid there', () => expect(rows.length).toBeGreaterThan(scripts.length / 6));

  test.each(rows)('$title', async ({ component, plain }) => {
    const guarded = compiled(component, file, true);
    expect(guarded).toContain('indirections-guards@');
    expect(await outcomeOf(guarded)).toEqual(await outcomeOf(plain));
  });
});
