// A test that runs as it is printed: in the project's module system and runner, beside its other tests.
import { glob, type Host, type Project, type Suite } from '@indirections/project';
import { quote } from '@indirections/runtime/for-all';
import {
  basename,
  dirname,
  extname,
  join,
  readFileSync,
  relative,
} from '@indirections/runtime/for-node';
import { isModuleLike, isTypeScript, sourcesOf } from '../doctor/placing';
import type { Asked } from '../runs';
import { exampleFunctionIn } from './example-function';

/** The parts of a test's name that a runner's pattern may ask for, as in `cart.unit.js` or `test-cart.js`. */
const TEST_SUFFIX = /(?:\.[\w-]+|[_-](?:test|spec))(?=\.\w+$)/;
const TEST_PREFIX = /^(?:test|spec)[._-](?=.*\.)/;

/** A test of the project's, whose folder and kind of name the runner is known to accept. */
function modelFor({ tests, root }: Suite, source: string): string | undefined {
  const all =
    tests.length > 0 ? tests : [...glob(root, ['**/*.{test,spec}.*']), ...glob(root, ['test/*'])];
  const scripts = all.filter((file) => /\.[cm]?[jt]sx?$/.test(file));
  return scripts.find((file) => isTypeScript(file) === isTypeScript(source)) ?? scripts[0];
}

function fileFor(model: string | undefined, source: string, { root }: Suite, host: Host): string {
  if (model) {
    const [prefix, suffix] = [TEST_PREFIX, TEST_SUFFIX].map(
      (part) => part.exec(basename(model))?.[0] ?? '',
    );
    return join(dirname(model), `${prefix}first-replacement${suffix}${extname(model)}`);
  }
  const folder = host.testModule ? dirname(source) : join(root, 'test');
  return join(
    folder,
    `first-replacement${host.testSuffix ?? '.test'}.${isTypeScript(source) ? 'ts' : 'js'}`,
  );
}

function specifierOf(source: string, test: string, host: Host, modelText: string): string {
  const path = relative(dirname(test), source)
    .replaceAll('\\', '/')
    .replace(/^(?!\.\.\/)/, './');
  // TypeScript's `node16` resolution wants the name of the compiled file.
  if (isTypeScript(test) && /from ['"]\.[^'"]*\.[cm]?js['"]/.test(modelText))
    return path.replace(/\.([cm]?)tsx?$/, '.$1js');
  if (host.imports.needExtensions) return path;
  return path.replace(/\.tsx?$/, '');
}

/** A run whose guards were seen to work. `root` is where its ids start. */
export interface WorkingRun extends Asked {
  root: string;
}

/** The lines of the test. A suite may have no source of its own, as a config for e2e tests has none. */
export function firstTest(project: Project, runs: WorkingRun[]): string[] {
  for (const looksBeyondSuite of [false, true]) {
    for (const run of runs) {
      const lines = testFor(project, run, looksBeyondSuite);
      if (lines.length > 0) return lines;
    }
  }
  return [];
}

function testFor(
  project: Project,
  { host, answer, root }: WorkingRun,
  looksBeyondSuite: boolean,
): string[] {
  const filesFor = (suite: Suite): string[] =>
    sourcesOf(project, looksBeyondSuite ? { ...suite, root } : suite);
  const isLoadable = (file: string): boolean =>
    !host.leavesCommonJs || /^\s*(?:import|export)\b/m.test(readFileSync(file, 'utf8'));
  const [suite, example] =
    answer.suites
      .map((each) => [each, exampleFunctionIn(filesFor(each).filter(isLoadable), root)] as const)
      .find(([, found]) => found) ?? [];
  if (!suite || !example) return [];
  const model = modelFor(suite, example.file);
  const modelText = model ? readFileSync(model, 'utf8') : '';
  const file = fileFor(model, example.file, suite, host);
  const isModule = host.imports.areModules ?? isModuleLike(file, model);
  const take = (names: string, from: string): string =>
    isModule ? `import ${names} from ${quote(from)};` : `const ${names} = require(${quote(from)});`;
  const specifier = quote(specifierOf(example.file, file, host, modelText));
  const { testModule, hasExpect } = host;
  const { dropsUnusedCode } = host.imports;
  const names = [dropsUnusedCode && 'beforeAll', hasExpect && 'expect', 'test'].filter(Boolean);
  // TypeScript may have the types of Jest's globals, and not those of the module.
  const usesGlobals = testModule === '@jest/globals' && model && !modelText.includes(testModule);
  const call = `await reveal(${quote(example.id)})()`;
  return [
    `// ${project.show(file)}`,
    ...(hasExpect ? [] : [take('{ strictEqual }', 'node:assert')]),
    ...(testModule && !usesGlobals ? [take(`{ ${names.join(', ')} }`, testModule)] : []),
    take('{ replace, reveal }', 'indirections'),
    dropsUnusedCode
      ? `beforeAll(() => import(${specifier}));`
      : isModule
        ? `import ${specifier};`
        : `require(${specifier});`,
    '',
    `${testModule ? 'test' : 'it'}('my first replacement', async () => {`,
    `  replace(${quote(example.id)}, () => 42);`,
    '  // Every caller gets 42 until this test ends. Call one of yours in place of this line.',
    hasExpect ? `  expect(${call}).toBe(42);` : `  strictEqual(${call}, 42);`,
    '});',
  ];
}
