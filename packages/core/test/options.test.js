import { symlinkSync } from 'node:fs';
import * as babel from '@babel/core';
import plugin from 'indirections/babel';
import { instrument, transform, transformSync } from 'indirections/swc';
import { ENGINES, guardedNames, realm, tableOf } from '../../../test/support/engines.cjs';
import { Project } from '../../../test/support/project.cjs';

const SOURCE = 'export function a() {}\nexport function b() {}';

const withBabel = (source, filename, plugins, more) =>
  babel.transformSync(source, { filename, configFile: false, plugins, ...more }).code;

const GUARD = {
  babel: (source, filename, options) => withBabel(source, filename, [[plugin, options]]),
  swc: (source, filename, options) => instrument(source, { filename, ...options }).code,
};

const setNodeEnv = (value) =>
  jest.replaceProperty(process, 'env', { ...process.env, NODE_ENV: value });
afterEach(() => jest.restoreAllMocks());

describe.each(ENGINES)('%s', (engine) => {
  const guard = GUARD[engine];
  const namesIn = (file, options) =>
    guardedNames(guard(SOURCE, `/app/${file}`, { root: '/app', ...options })).join(' ');

  test.each([
    ['src/x.js', {}, 'a b'],
    ['src/x.js', { include: ['lib/**'] }, ''],
    ['src/deep/x.js', { include: ['./src'] }, 'a b'],
    ['src/deep/x.js', { include: ['src/*.js'] }, ''],
    ['src/x.js', { include: ['**/x.js:a'] }, 'a'],
    ['src/x.js', { exclude: ['src/x.js:a'] }, 'b'],
    ['src/x.js', { exclude: ['src/**'] }, ''],
    ['src/[id]/x.js', { include: ['src/[id]/**'] }, 'a b'],
    ['caf\u0065\u0301/x.js', { exclude: ['caf\u00e9'] }, ''],
    ['caf\u00e9/x.js', { exclude: ['caf\u0065\u0301'] }, ''],
    ['src/x.test.js', { include: ['src/**'] }, ''],
    ['src/x.test.js', { include: ['**/*.test.js'] }, 'a b'],
    ['src/__tests__/x.js', {}, ''],
    ['src/__mocks__/x.js', {}, ''],
    ['src/__mocks__/x.js', { include: ['**/__mocks__/**'] }, 'a b'],
    ['node_modules/dep/x.js', { include: ['**'] }, ''],
    ['node_modules/dep/x.js', { include: ['node_modules/dep'] }, 'a b'],
    [
      '../node_modules/.pnpm/dep@1/node_modules/dep/x.js',
      { include: ['node_modules/dep/**'] },
      'a b',
    ],
    ['node_modules/dep/node_modules/other/x.js', { include: ['node_modules/dep'] }, ''],
    ['../sibling/x.js', {}, ''],
    ['../sibling/x.js', { include: ['../sibling/**'] }, 'a b'],
  ])('%s with %j guards "%s"', (file, options, names) =>
    expect(namesIn(file, options)).toBe(names),
  );

  test.each([
    [{ includes: [] }, /Unknown option 'includes'.*Nearest: 'include'/],
    [{ include: 'src' }, /'include'.*must be a list/],
    [{ exclude: ['!src/**'] }, /'exclude'.*only special characters/],
    [{ include: ['src/*.{js,ts}'] }, /one by one/],
    [{ enabled: 'yes' }, /'enabled'.*true or false, but it is 'yes'/],
    [{ root: 1 }, /'root'/],
  ])('%j is refused', (options, message) =>
    expect(() => namesIn('x.js', options)).toThrow(message),
  );

  const plain = (source) => (engine === 'babel' ? withBabel(source, '/app/x.js', []) : source);

  test.each(['production', 'development', undefined])(
    'under NODE_ENV=%s the output is unchanged',
    (name) => {
      setNodeEnv(name);
      expect(guard(SOURCE, '/app/x.js', { root: '/app' })).toBe(plain(SOURCE));
    },
  );

  test.each([
    '',
    '// only a comment',
    '/* indirections-ignore-file */ function f() { Date.now(); }',
  ])('%j is unchanged in a test build', (source) =>
    expect(guard(source, '/app/x.js', { root: '/app' })).toBe(plain(source)),
  );

  test('enabled: false turns a test build off', () =>
    expect(namesIn('x.js', { enabled: false })).toBe(''));

  test('enabled: true in production guards, and warns', () => {
    const project = new Project().link();
    const call = {
      babel: `require('@babel/core').transformSync(source, { filename, plugins: [['indirections/babel', { enabled: true }]] })`,
      swc: `require('indirections/swc').instrument(source, { filename, enabled: true })`,
    }[engine];
    const script = `const source = 'function f() {}', filename = 'x.js'; console.log(${call}.code)`;
    const { stdout, stderr } = project.node(['-e', script], { env: { NODE_ENV: 'production' } });
    expect(guardedNames(stdout)).toEqual(['f']);
    expect(stderr).toMatch(/Do not release this build/);
  });

  test('output that is transformed again, by either engine, gets no second guard', () => {
    const once = guard(SOURCE, '/app/x.js', { root: '/app' });
    for (const again of Object.values(GUARD)) {
      expect(again(once, '/app/x.js', { root: '/app' }).match(/\.result\(/g)).toHaveLength(2);
    }
  });

  test('a shebang stays first', () => {
    const code = guard('#!/usr/bin/env node\nfunction f() {}', '/app/x.js', { root: '/app' });
    expect(code).toMatch(/^#!\/usr\/bin\/env node\n/);
    expect(guardedNames(code)).toEqual(['f']);
  });

  test('a syntax error has the file, line and column', () => {
    const where = engine === 'swc' ? /x\.js:2:18: / : /x\.js.*\(2:17\)/;
    expect(() => guard('let a;\n\tlet ż = "界"   + ;', '/app/x.js', { root: '/app' })).toThrow(
      where,
    );
  });

  test('output of another version is refused, whichever loads first', () => {
    const early = realm(engine, SOURCE);
    early.load();
    early.evaluate('__indirections__.version = "0.0.1"');
    expect(() => early.api).toThrow(/version 0\.0\.1 is already loaded.*clearCache/);
    early.reset();
    expect(() => early.load()).toThrow(
      /src\/a\.ts was compiled by .* but version 0\.0\.1 is loaded/,
    );
  });

  describe('indirections.config.json', () => {
    const text = '{\r\n  // é\r\n  "exclude": ["x.js:a",],\r\n}';
    const namesWith = (content, options) => {
      const { root } = new Project({ 'indirections.config.json': content });
      return guardedNames(guard(SOURCE, `${root}/x.js`, { root, ...options })).join(' ');
    };

    test.each([
      ['comments and trailing commas', text],
      ['a BOM', `\ufeff${text}`],
      ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
      ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
      ['UTF-16 without a BOM', Buffer.from(text, 'utf16le')],
    ])('reads the same with %s', (_, content) => expect(namesWith(content)).toBe('b'));

    test('an inline option wins', () => expect(namesWith(text, { exclude: ['x.js:b'] })).toBe('a'));

    test.each([
      ["{\n 'exclude': [] }", /config\.json' is not valid JSON: .* line 2, column 2/],
      [Buffer.from(text, 'latin1'), /Save it as UTF-8/],
      ['{ "exlude": [] }', /'exlude' in '.*config\.json'/],
      ['[]', /must be an object/],
      ['null', /must be an object/],
    ])('%s is refused', (content, message) => expect(() => namesWith(content)).toThrow(message));
  });

  test('a linked root, and a linked workspace, give the real path', () => {
    const project = new Project({ 'packages/lib/x.js': SOURCE, 'node_modules/.keep': '' });
    symlinkSync(project.root, `${project.root}-link`);
    symlinkSync(project.path('packages/lib'), project.path('node_modules/lib'));
    const pathOf = (file, root) => tableOf(guard(SOURCE, file, { root })).path;
    expect(pathOf(project.path('packages/lib/x.js'), `${project.root}-link`)).toBe(
      'packages/lib/x.js',
    );
    expect(pathOf(`${project.root}-link/packages/lib/x.js`, project.root)).toBe(
      'packages/lib/x.js',
    );
    expect(pathOf(project.path('node_modules/lib/x.js'), project.root)).toBe('packages/lib/x.js');
  });
});

test("Babel's env decides, and production outranks NODE_ENV=test", () => {
  const names = (envName) => guardedNames(withBabel(SOURCE, 'x.js', [plugin], { envName }));
  expect(names('production')).toEqual([]);
  setNodeEnv('development');
  expect(names('test')).toEqual(['a', 'b']);
});

test('the Babel plugin, listed twice, guards once', () => {
  const code = withBabel(SOURCE, 'x.js', [
    [plugin, {}, 'one'],
    [plugin, {}, 'two'],
  ]);
  expect(code.match(/\.result\(/g)).toHaveLength(2);
});

test('transform and transformSync agree, and outside a test build equal SWC alone', async () => {
  const options = { filename: 'x.ts', sourceMaps: true, jsc: { target: 'es2022' } };
  expect(await transform(SOURCE, options)).toEqual(transformSync(SOURCE, options));
  expect(guardedNames(transformSync(SOURCE, options).code)).toEqual(['a', 'b']);
  setNodeEnv('production');
  expect(transformSync(SOURCE, options)).toEqual(
    require('@swc/core').transformSync(SOURCE, options),
  );
});

test('instrument keeps the language and the lines, and needs a file name', () => {
  const source = 'type N = number;\nexport const f = ({ a }: { a: N }): N =>\n  a;\nthrow 1;';
  const lines = instrument(source, { filename: 'x.ts' }).code.split('\n');
  expect([lines[0].endsWith('type N = number;'), lines[3]]).toEqual([true, 'throw 1;']);
  expect(() => instrument(source, {})).toThrow(/'filename' is missing/);
});
