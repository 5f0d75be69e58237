import { ENGINES } from '../../../../../test/support/engines.cjs';
import { JEST_SET_UPS, Project } from '../../../../../test/support/project.cjs';

const HEAD = `import { Behavior, isolate, replace, setDefault } from 'indirections';\n`;
const TAX = {
  'src/tax.ts': 'const rate = (): number => 1;\nexport const tax = (): number => rate();',
};
const REPLACES = `${HEAD}import { tax } from './src/tax';
  test('replaces', () => { replace('src/tax.ts:rate', () => 2); expect(tax()).toBe(2); });
  test('restores', () => expect(tax()).toBe(1));`;

describe.each(ENGINES)('%s', (engine) => {
  const projectWith = (files, config, name) =>
    new Project({ ...JEST_SET_UPS[engine](config), ...TAX, ...files }, name).link();

  test('a React component, with a same-file hook and a child replaced', () => {
    const project = projectWith(
      {
        'src/Profile.tsx': `import { memo, useState } from 'react';
          function useName(): string { return useState('real')[0]; }
          const Avatar = memo(({ size }: { size: number }) => <img width={size} />);
          export default function Profile() { return <p>{useName()}<Avatar size={3} /></p>; }`,
        'a.test.tsx': `${HEAD}import { act } from 'react'; import { createRoot } from 'react-dom/client'; import Profile from './src/Profile';
          globalThis.IS_REACT_ACT_ENVIRONMENT = true;
          const html = () => { const box = document.createElement('div'); act(() => createRoot(box).render(<Profile />)); return box.innerHTML; };
          test('replaced', () => {
            replace('src/Profile.tsx:useName', () => 'fake');
            replace('src/Profile.tsx:Avatar', ({ size }) => <i>{size}</i>);
            expect(html()).toBe('<p>fake<i>3</i></p>');
          });
          test('real', () => expect(html()).toBe('<p>real<img width="3"></p>'));`,
      },
      { testEnvironment: 'jsdom' },
    );
    expect(project.jest().output).toMatch(/2 passed, 2 total/);
  });

  test('fake timers, resetModules, restoreMocks, jest.mock and jest.spyOn', () => {
    const project = projectWith(
      {
        'src/clock.ts': 'export const wait = (done) => setTimeout(() => done(Date.now()), 1000);',
        'src/mocked.ts': 'export const value = 1;',
        'src/helper.ts': `const fake = () => 5; jest.mock('./mocked', () => ({ value: Math.abs(-5), fake })); export const load = () => require('./mocked').value;`,
        'a.test.ts': `${HEAD}
          beforeAll(() => { replace('src/tax.ts:rate', () => 3); });
          test.each([1, 2])('reloaded %i', () => expect(require('./src/tax').tax()).toBe(3));
          test('timers', () => {
            const done = jest.fn();
            replace(Date, 'now', () => 7);
            require('./src/clock').wait(done);
            jest.advanceTimersByTime(1000);
            expect(done).toHaveBeenCalledWith(7);
          });
          test('a factory in a guarded file', () => expect(require('./src/helper').load()).toBe(5));
          test('beside spyOn', () => { jest.spyOn(Math, 'abs').mockReturnValue(9); expect(require('./src/helper').load()).toBe(9); });`,
      },
      { resetModules: true, restoreMocks: true, fakeTimers: { enableGlobally: true } },
    );
    expect(project.jest().output).toMatch(/5 passed, 5 total/);
  });

  test('automock leaves the runtime real', () => {
    const project = projectWith(
      { 'a.test.ts': `jest.unmock('./src/tax');\n${REPLACES}` },
      { automock: true },
    );
    expect(project.jest().output).toMatch(/2 passed, 2 total/);
  });

  test('several workers and shards, in a folder with an awkward name', () => {
    const tests = Object.fromEntries([1, 2, 3, 4].map((n) => [`${n}.test.ts`, REPLACES]));
    const project = projectWith(tests, {}, "it's (a) żółw");
    for (const shard of ['1/2', '2/2']) {
      expect(
        project.jest([`--shard=${shard}`, '--maxWorkers=2', '--workerIdleMemoryLimit=1GB']).output,
      ).toMatch(/4 passed, 4 total/);
    }
  });

  test('the cache follows the config file, the options and the version', () => {
    const project = projectWith({ 'a.test.ts': REPLACES });
    const cached = () =>
      project
        .run('find', ['node_modules/.jest-cache', '-name', 'tax_*', '!', '-name', '*.map'])
        .stdout.trim()
        .split('\n').length;
    expect([project.jest().status, project.jest().status, cached()]).toEqual([0, 0, 1]);
    project.write({ 'indirections.config.json': { exclude: ['src/tax.ts:rate'] } });
    expect(project.jest().output).toMatch(/excluded by 'src\/tax\.ts:rate'/);
    const options = { exclude: [] };
    project.write(
      engine === 'swc'
        ? JEST_SET_UPS.swc({ transform: { '\\.ts$': ['indirections/jest', options] } })
        : JEST_SET_UPS.babel({}, options),
    );
    expect([project.jest().status, cached()]).toEqual([0, 3]);
    const manifest = 'node_modules/indirections/package.json';
    project.write({ [manifest]: { ...JSON.parse(project.read(manifest)), version: '9.9.9' } });
    expect([project.jest().status, cached()]).toEqual([0, 4]);
  });

  test('with all of fs fenced off, Jest loads modules, writes snapshots and reports failures', () => {
    const project = projectWith({
      'src/disk.ts': `import { readFileSync } from 'fs';\nexport const read = () => readFileSync('x');`,
      'a.test.ts': `${HEAD}import fs from 'fs';
        beforeAll(() => { setDefault(fs, Behavior.NotImplemented); });
        test('snapshot', () => expect(require('./src/tax').tax()).toMatchSnapshot());
        test('fails', () => { require('./src/disk').read(); });`,
    });
    const { output } = project.jest(['--ci=false']);
    expect(output).toMatch(/1 failed, 1 passed/);
    expect(output).toMatch(
      /NotImplementedError: fs\.readFileSync\('x'\)[^]*replace\(fs, 'readFileSync'[^]*> 2 \| export const read/,
    );
    expect(project.read('__snapshots__/a.test.ts.snap')).toContain('`1`');
  });

  test('include opts a package in', () => {
    const project = projectWith(
      {
        'indirections.config.json': { include: ['src/**', 'node_modules/dep'] },
        'node_modules/dep/index.js':
          'function inner() { return 1; } module.exports = () => inner();',
        'a.test.ts': `${HEAD}test('inside', () => { replace('node_modules/dep/index.js:inner', () => 2); expect(require('dep')()).toBe(2); });`,
      },
      engine === 'babel' ? { transformIgnorePatterns: ['/node_modules/(?!dep/)'] } : {},
    );
    expect(project.jest().output).toMatch(/1 passed, 1 total/);
  });

  test('an id that named nothing fails its own test, and a timed-out test leaves nothing behind', () => {
    const project = projectWith({
      'a.test.ts': `${HEAD}import { tax } from './src/tax';
        test('misspelt', () => { replace('src/txa.ts:rate', () => 2); });
        test('hangs', () => isolate(() => { replace(tax, () => 2); return new Promise(() => {}); }), 20);
        test.concurrent('with done', (done) => { replace(tax, () => 3); setTimeout(() => done(tax() === 3 ? undefined : 'wrong'), 1); });
        test('clean', () => expect(tax()).toBe(1));`,
    });
    const { output } = project.jest();
    expect(output).toMatch(/● misspelt\s+IndirectionsError: .*Nearest: 'src\/tax\.ts:rate'/);
    expect(output).toMatch(/> 3 \| +test\('misspelt'/);
    expect(output).toMatch(/2 failed, 2 passed/);
  });
});

test('the transform reads .swcrc, and an inline swc option in its place', () => {
  const alias = (name) => ({
    jsc: { baseUrl: '.', paths: { [name]: ['./src/tax.ts'] }, parser: { syntax: 'typescript' } },
  });
  const project = new Project({
    ...TAX,
    ...JEST_SET_UPS.swc(),
    '.swcrc': `// a comment\n${JSON.stringify(alias('@tax'))}`,
    'a.test.ts': REPLACES.replace('./src/tax', '@tax'),
  }).link();
  expect(project.jest().output).toMatch(/2 passed, 2 total/);
  project.write(
    JEST_SET_UPS.swc({ transform: { '\\.ts$': ['indirections/jest', { swc: alias('@other') }] } }),
  );
  expect(project.jest().output).toMatch(/Cannot find module '@tax'/);
});

test('the preset compiles `using`, and loads no Babel', () => {
  const project = new Project({
    ...TAX,
    ...JEST_SET_UPS.swc(),
    'a.test.ts': `${HEAD}import { tax } from './src/tax';
      test('using', () => { { using context = isolate(); replace(tax, () => 2); } { using one = replace(tax, () => 3); } expect(tax()).toBe(1); });`,
  }).link();
  expect(project.jest().output).toMatch(/1 passed, 1 total/);
  const script = `require('indirections/jest').createTransformer().process('function f() {}', require('path').resolve('a.ts'), { config: { rootDir: '.' } });
    console.log(Object.keys(require.cache).filter((file) => /babel/.test(file)).length)`;
  expect(project.node(['-e', script]).stdout.trim()).toBe('0');
});
