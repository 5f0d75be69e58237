import { JEST_SET_UPS, Project } from '../support/project.cjs';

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
