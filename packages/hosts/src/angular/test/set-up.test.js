// What `init` writes for `ng test`. test/stacks/compilers.mjs runs the real builder.
import { Project } from '../../../../../test/support/project.cjs';

const VITEST = '@angular/build:unit-test';

function afterInit(test, files = {}, script = 'ng test') {
  const project = new Project({
    'package.json': { scripts: { test: script }, devDependencies: { vitest: '*' } },
    'angular.json': { projects: { shop: { root: '', architect: { test } } } },
    ...files,
  });
  const { output } = project.cli('init');
  const { options } = JSON.parse(project.read('angular.json')).projects.shop.architect.test;
  return { project, output, options };
}

test('a config that the builder does not read today stays unread', () => {
  const unread = 'export default { test: { retry: 3 } };';
  const { project, options } = afterInit({ builder: VITEST }, { 'vitest-base.config.ts': unread });
  expect(project.read(options.runnerConfig)).toContain("from 'indirections/vitest'");
  expect(project.read('vitest-base.config.ts')).toBe(unread);
  expect(() => project.read('vitest.config.mjs')).toThrow('ENOENT');
});

test.each([
  ['vitest-base.config.ts', { runnerConfig: true }, 'ng test'],
  ['own.config.ts', { runnerConfig: 'own.config.ts' }, 'ng test'],
  ['own.config.ts', undefined, 'ng test --runner-config own.config.ts'],
  ['own.config.ts', undefined, 'ng test --runner-config=own.config.ts'],
])('the plugin goes into %s, with the options %j and the script `%s`', (file, given, script) => {
  const files = { [file]: 'export default {};' };
  const { project, options } = afterInit({ builder: VITEST, options: given }, files, script);
  expect(project.read(file)).toContain('indirections()');
  expect(options).toEqual(given);
});

test.each([{ builder: '@angular/build:karma' }, { builder: VITEST, options: { runner: 'karma' } }])(
  'Karma is said not to be supported: %j',
  (target) => {
    const { output } = afterInit(target);
    expect(output).toMatch(
      /shop runs its tests with Karma, which is not supported[^]*No file was changed/,
    );
  },
);
