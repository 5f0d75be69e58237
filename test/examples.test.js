import { rmSync } from 'node:fs';
import { JEST_SET_UPS, Project } from './support/project.cjs';

const NEST_ON_BABEL = {
  plugins: [
    'indirections/babel',
    'babel-plugin-transform-typescript-metadata',
    ['@babel/plugin-proposal-decorators', { version: 'legacy' }],
  ],
  presets: [['@babel/preset-env', { targets: { node: 'current' } }], '@babel/preset-typescript'],
};

describe.each([
  ['job-runner', 4, {}],
  ['nestjs', 3, { 'babel.config.json': NEST_ON_BABEL }],
])('examples/%s', (name, count, babel) => {
  const project = new Project({ ...JEST_SET_UPS.babel(), ...babel })
    .copy(`examples/${name}`)
    .link();
  test.each([
    ['swc', 'jest.config.cjs'],
    ['babel', 'jest.config.json'],
  ])('on %s', (_, config) => {
    expect(project.jest(['--config', config]).output).toContain(`${count} passed, ${count} total`);
  });
});

test.each([
  ['swc', 'jest.config.cjs'],
  ['babel', 'jest.config.json'],
])(
  'examples/sales-report on %s records the committed file, and passes with the database gone',
  (_, config) => {
    const project = new Project(JEST_SET_UPS.babel()).copy('examples/sales-report').link();
    const file = 'test/__recordings__/report.test.ts.json';
    const committed = project.read(file);
    const run = (flag) => project.jest(['--config', config, flag]).output;
    for (const path of [file, 'shop.db']) rmSync(project.path(path), { force: true });
    project.mustRun(process.execPath, ['create-database.cjs']);
    expect(run('--ci=false')).toContain('2 passed, 2 total');
    expect(project.read(file)).toBe(committed);
    rmSync(project.path('shop.db'));
    expect(run('--ci')).toContain('2 passed, 2 total');
    expect(run('-u')).toContain('2 failed, 2 total');
    expect(project.read(file)).toBe(committed);
    const older = project.copy('packages/replay/test/fixtures/sales-report').read('version-1.json');
    project.write({ [file]: older });
    expect(run('--ci=false')).toContain('2 passed, 2 total');
    expect(project.read(file)).toBe(older);
  },
);
