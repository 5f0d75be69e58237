// Projects with a compiler that reads the shape of the code, and so must never meet a guard.
import assert from 'node:assert';
import { firstTestIn } from '../support/first-test.cjs';

const REACT = ['react@19', 'react-dom@19', 'babel-plugin-react-compiler@1', '@babel/core@7'];

const COUNTER = `import { useState } from 'react';
const step = () => 1;
export function Counter({ from }) {
  const [count] = useState(from);
  const label = (n) => 'at ' + (n + count);
  return <b>{label(step())}{[1].map((n) => label(n))}</b>;
}`;

const counterTest = (head, body) => `${head} import { createElement } from 'react';
  import { renderToStaticMarkup } from 'react-dom/server'; import { Counter } from './Counter';
  const html = () => renderToStaticMarkup(createElement(Counter, { from: 1 }));
  ${body}`;

const reactCompiler = (head) => ({
  files: {
    'src/Counter.jsx': COUNTER,
    'src/Counter.test.js': counterTest(
      head,
      `test('is compiled', () => { expect(html()).toBe('<b>at 2at 2</b>'); expect(String(Counter)).toContain('$[0]'); });`,
    ),
  },
  later: {
    'src/replaced.test.js': counterTest(
      `${head} import { replace } from 'indirections';`,
      `test('a helper', () => { replace('src/Counter.jsx:step', () => 5); expect(html()).toBe('<b>at 6at 2</b>'); });
      test('a closure', () => { replace('src/Counter.jsx:Counter.label', () => 'x'); expect(html()).toBe('<b>xx</b>'); });`,
    ),
  },
});

const withFiles = (stack, files) => ({ ...stack, files: { ...stack.files, ...files } });

const VITEST_HEAD = "import { expect, test } from 'vitest';";

const onVitest = (...packages) => ({
  script: 'vitest run',
  runner: 'vitest',
  manifest: { type: 'module' },
  packages: ['vitest@4', '@vitest/coverage-istanbul@4', 'vite@7', ...packages],
});

const ANGULAR_FILES = {
  'angular.json': {
    version: 1,
    cli: { analytics: false, cache: { enabled: false } },
    projects: {
      shop: {
        projectType: 'application',
        root: '',
        sourceRoot: 'src',
        architect: {
          build: {
            builder: '@angular/build:application',
            options: { browser: 'src/main.ts', tsConfig: 'tsconfig.json', index: false },
            configurations: { development: { optimization: false } },
          },
          test: { builder: '@angular/build:unit-test' },
        },
      },
    },
  },
  'tsconfig.json': {
    compilerOptions: {
      ...{ strict: true, skipLibCheck: true, experimentalDecorators: true },
      ...{ target: 'ES2022', module: 'preserve' },
    },
    include: ['src/main.ts'],
  },
  'tsconfig.spec.json': {
    extends: './tsconfig.json',
    compilerOptions: { types: ['vitest/globals'] },
    include: ['src/**/*.spec.ts'],
  },
  'src/main.ts': "export { Bill } from './bill';",
  // The bundler has to rename one of the two functions called `rate`.
  'src/fees.ts': 'function rate() { return 1; }\nexport const fee = () => rate();',
  'src/prices.ts': `import { Injectable } from '@angular/core'; import { fee } from './fees';
    let NET = 10;
    function rate(): number { return 2; }
    @Injectable({ providedIn: 'root' })
    export class Prices { #round(n: number) { return Math.round(n); } total() { return this.#round(NET * rate()) + fee(); } }`,
  'src/bill.ts': `import { Component, inject } from '@angular/core'; import { Prices } from './prices';
    @Component({ selector: 'shop-bill', template: '{{ text() }}' })
    export class Bill { prices = inject(Prices); text(): string { return 'EUR ' + this.prices.total(); } }`,
  'src/shown.ts': `import { TestBed } from '@angular/core/testing'; import { Bill } from './bill';
    export function shown() { const view = TestBed.createComponent(Bill); view.detectChanges(); return view.nativeElement.textContent; }`,
  'src/bill.spec.ts':
    "import { shown } from './shown'; it('shows', () => expect(shown()).toBe('EUR 21'));",
};

const angularTest = `import { Behavior, replace, replaceValue, setDefault } from 'indirections'; import { shown } from './shown';
  const cases: [string, () => unknown, string][] = [
    ['a function', () => replace('src/prices.ts:rate', () => 3), 'EUR 31'],
    ['its namesake', () => replace('src/fees.ts:rate', () => 3), 'EUR 23'],
    ['a private method', () => replace('src/prices.ts:Prices.#round', () => 0), 'EUR 1'],
    ['a variable', () => replaceValue('src/prices.ts:NET', 1), 'EUR 3'],
    ['a built-in', () => replace(Math, 'round', () => 5), 'EUR 6'],
    ['a declared type', () => setDefault('src/prices.ts:rate', Behavior.DefaultValue), 'EUR 1'],
    ['a component', () => replace('src/bill.ts:Bill.text', () => 'free'), 'free'],
    ['nothing', () => {}, 'EUR 21'],
  ];
  for (const [name, set, text] of cases) it(name, () => { set(); expect(shown()).toBe(text); });`;

const angular = (major, typescript) => ({
  name: `Angular ${major}'s ng test`,
  node: 24,
  script: 'ng test --watch=false',
  packages: [
    ...['common', 'compiler', 'compiler-cli', 'core', 'platform-browser', 'build', 'cli'].map(
      (name) => `@angular/${name}@${major}`,
    ),
    ...['rxjs@7', 'tslib@2', 'jsdom@26', 'vitest@4', `typescript@${typescript}`],
  ],
  files: { ...ANGULAR_FILES, '.npmrc': 'legacy-peer-deps=true' },
  check({ project, run }) {
    const printed = run(['npx', 'indirections', 'init']);
    assert.match(printed, /Angular, angular\.json, project shop: guards and contexts work/);
    assert.equal(run(['npx', 'indirections', 'init', '--dry-run']), 'Nothing to change.\n');
    project.write({ 'src/a.spec.ts': angularTest, 'src/z.spec.ts': angularTest });
    project.write(firstTestIn(printed));
    assert.match(run(['npm', 'test']), /Tests +18 passed/);
  },
});

const reactRouter = {
  name: 'React Router, in a dev server',
  node: 24,
  manifest: { type: 'module', dependencies: { isbot: '5', '@react-router/node': '7' } },
  packages: ['react@19', 'react-dom@19', 'react-router@7', '@react-router/dev@7', 'vite@7'],
  files: {
    'vite.config.js': `import { reactRouter } from '@react-router/dev/vite'; import indirections from 'indirections/vite';
      export default { plugins: [reactRouter(), indirections()], server: { host: '127.0.0.1', port: 0 } };`,
    'app/routes.js': "export default [{ index: true, file: 'shelf.jsx' }];",
    'app/root.jsx':
      "import { Outlet } from 'react-router'; export default function Root() { return <html><body><Outlet /></body></html>; }",
    'app/stock.server.js': 'export const stock = () => 3;',
    'app/shelf.jsx': `import { stock } from './stock.server';
      const label = (n) => 'left: ' + n;
      export async function loader() { return { left: stock() }; }
      export default function Shelf({ loaderData }) { return <b>{label(loaderData.left)}</b>; }`,
    'serve.js': `import { replace, restoreAll } from 'indirections'; import { createServer } from 'vite';
      process.env.NODE_ENV = 'test';
      const server = await (await createServer()).listen();
      const get = async (path) => (await fetch(server.resolvedUrls.local[0] + path)).text();
      const shown = [await get('')];
      for (const [name, value] of [['label', 'none'], ['loader', { left: 9 }], ['Shelf', 'left: empty']]) {
        replace('app/shelf.jsx:' + name, () => value);
        shown.push(await get(''));
        restoreAll();
      }
      const forBrowser = await get('app/shelf.jsx');
      console.log(shown.map((html) => /<body>(?:<b>)?([^<]*)/.exec(html)?.[1]).join(), forBrowser.includes('from "/app/stock.server'));
      process.exit();`,
  },
  check: ({ run }) =>
    assert.match(run(['node', 'serve.js']), /^left: 3,none,left: 9,left: empty false$/m),
};

export const COMPILER_STACKS = [
  withFiles(
    {
      name: 'React Compiler under Vitest',
      ...onVitest(...REACT, '@vitejs/plugin-react@4'),
      ...reactCompiler(VITEST_HEAD),
    },
    {
      // The plugin leaves the compiler out of a build for the server, which a Node environment is.
      'vite.config.js': `import { transformAsync } from '@babel/core'; import react from '@vitejs/plugin-react';
        const options = { plugins: ['react-compiler'], parserOpts: { plugins: ['jsx'] }, sourceMaps: true };
        const transform = (code, id) => id.endsWith('.jsx') ? transformAsync(code, { ...options, filename: id }).then(({ code, map }) => ({ code, map })) : null;
        export default { plugins: [{ name: 'react-compiler', enforce: 'pre', transform }, react()] };`,
    },
  ),
  withFiles(
    {
      name: 'React Compiler under babel-jest',
      script: 'jest',
      runner: 'jest',
      packages: [
        ...['jest@30', ...REACT],
        ...['env', 'react', 'typescript'].map((name) => `@babel/preset-${name}@7`),
      ],
      ...reactCompiler(''),
    },
    {
      'babel.config.json': {
        plugins: ['react-compiler'],
        presets: [
          ['@babel/env', { targets: { node: 'current' } }],
          ['@babel/react', { runtime: 'automatic' }],
          '@babel/typescript',
        ],
      },
    },
  ),
  {
    name: 'StyleX',
    ...onVitest('@stylexjs/stylex@0.19', '@stylexjs/unplugin@0.19', 'unplugin@2'),
    files: {
      'vitest.config.js': `import stylex from '@stylexjs/unplugin';
        export default { plugins: [stylex.vite()], test: { teardownTimeout: 1000 } };`,
      'src/badge.js': `import * as stylex from '@stylexjs/stylex';
        const SIZE = 4, twice = (n) => n * 2;
        const styles = stylex.create({ base: { padding: twice(SIZE) }, wide: (width) => ({ width }) });
        const width = () => 10;
        export const badge = () => stylex.props(styles.base, styles.wide(width()));`,
      'src/badge.test.js': `${VITEST_HEAD} import { badge } from './badge';
        test('is compiled', () => expect(Object.values(badge().style)).toEqual(['10px']));`,
    },
    later: {
      'src/replaced.test.js': `${VITEST_HEAD} import { replace } from 'indirections'; import { badge } from './badge';
        test('a helper', () => { replace('src/badge.js:width', () => 7); expect(Object.values(badge().style)).toEqual(['7px']); });`,
    },
  },
  reactRouter,
  angular(21, '5.9'),
  { ...angular(22, '6.0'), isRepeat: true },
];
