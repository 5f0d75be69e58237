import { withIndirections } from 'indirections/jest-config';
import { Project } from '../../../../../test/support/project.cjs';

const layered = (compiler, more) => ['indirections/jest', { compiler, ...more }];
const SET_UP = 'indirections/jest-setup';

test('an object, a promise and a function each come back as what they were', async () => {
  const config = {
    transform: { '\\.[cm]?[jt]s$': 'x', '\\.css$': 'stub' },
    setupFilesAfterEnv: ['./mine.js'],
  };
  const expected = {
    transform: { '\\.[cm]?[jt]s$': layered('x'), '\\.css$': 'stub' },
    runtime: 'indirections/jest-runtime',
    setupFilesAfterEnv: [SET_UP, './mine.js'],
  };
  expect(withIndirections(config)).toEqual(expected);
  expect(await withIndirections(Promise.resolve(config))).toEqual(expected);
  expect(await withIndirections(async () => config)()).toEqual(expected);
  expect(withIndirections(expected)).toEqual(expected);
});

test("a preset's transforms are layered too", () => {
  expect(
    Object.values(withIndirections({ preset: 'ts-jest' }, { exclude: ['a'] }).transform),
  ).toEqual([layered(['ts-jest', {}], { exclude: ['a'] }), layered(false, { exclude: ['a'] })]);
});

test('the root is the same folder for each project that is written in place', () => {
  const projects = [
    '<rootDir>/other',
    { rootDir: '<rootDir>/apps/web', transform: { '\\.[cm]?js$': 'x' } },
  ];
  expect(withIndirections({ projects }, { root: '.' }).projects).toMatchObject([
    '<rootDir>/other',
    { transform: { '\\.[cm]?js$': layered('x', { root: '../..' }) } },
  ]);
});

test.each([
  [() => withIndirections(), /needs a Jest config.*got undefined/],
  [() => withIndirections({}, { rot: '.' }), /Unknown option 'rot'.*Nearest: 'root'/],
  [
    () => require('indirections/jest').createTransformer({ compiler: {} }),
    /'compiler' must be a transform/,
  ],
])('wrong use %#', (use, message) => expect(use).toThrow(message));

const REPLACES = `const { replace } = require('indirections'); const { outer } = require('./a');
  test('replaces', () => { replace('a.js:inner', () => 2); expect(outer()).toBe(2); });`;
const PLAIN = 'function inner() { return 1; }\nexports.outer = () => inner();\n';

test.each([
  ['none', false, PLAIN],
  ['one that knows a syntax that SWC does not', '<rootDir>/strip.cjs', `${PLAIN}@@@`],
])('guards go around %s', (_, compiler, source) => {
  const project = new Project({
    'jest.config.json': { transform: { '\\.js$': layered(compiler) } },
    'strip.cjs': "exports.process = (code) => ({ code: code.replace('@@@', '') });",
    'a.js': source,
    'a.test.js': REPLACES,
  }).link();
  expect(project.jest().output).toMatch(/1 passed, 1 total/);
});

test("a syntax error is the compiler's to report, and a missing compiler is named", () => {
  const project = new Project({
    'jest.config.json': { transform: { '\\.js$': layered('babel-jest') } },
    'a.js': 'let = = 1',
    'a.test.js': REPLACES,
  }).link();
  expect(project.jest().output).toMatch(/a\.js: Unexpected reserved word 'let'\. \(1:0\)/);
  project.write({ 'jest.config.json': { transform: { '\\.js$': layered('ts-jets') } } });
  expect(project.jest().output).toMatch(
    /The compiler 'ts-jets' of indirections\/jest was not found/,
  );
});
