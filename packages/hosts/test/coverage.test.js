import { VITEST_CONFIG } from '../../../test/support/hosts.cjs';
import { JEST_SET_UPS, Project } from '../../../test/support/project.cjs';

const jestWith = (provider) => (project) =>
  project.jest([
    '--coverage',
    '--coverageReporters=json-summary',
    `--coverageProvider=${provider}`,
  ]);
const vitestWith = (provider) => (project) =>
  project.vitest([
    '--globals',
    '--coverage',
    '--coverage.reporter=json-summary',
    `--coverage.provider=${provider}`,
  ]);

const VITEST = { 'vitest.config.mjs': VITEST_CONFIG };

const around = (compiler) => ({
  'jest.config.json': { transform: { '\\.[jt]s$': ['indirections/jest', { compiler }] } },
});
const tsJest = (target, more) => [
  'ts-jest',
  { tsconfig: { target, allowJs: true, isolatedModules: true, module: 'commonjs', ...more } },
];

function summaries(files, run) {
  const project = new Project(files).copy('packages/hosts/test/fixtures/coverage').link();
  project.write({
    'src/typed.ts': project.read('src/forms.js').replace('(n) =>', '(n: number): number =>'),
  });
  const proof =
    "import { spy } from 'indirections'; import { never } from './src/typed'; test('guards', () => void spy(never));";
  return [false, true].map((enabled) => {
    project.write({
      'indirections.config.json': { enabled },
      'proof.test.js': enabled ? proof : proof.replace('void spy(never)', 'void never'),
    });
    const { output, status } = run(project);
    expect({ output, status }).toMatchObject({ status: 0 });
    return JSON.parse(project.read('coverage/coverage-summary.json'));
  });
}

test.each([
  ['Istanbul under babel-jest', JEST_SET_UPS.babel(), jestWith('babel')],
  ['Istanbul under the SWC transform', JEST_SET_UPS.swc(), jestWith('babel')],
  ['Istanbul around @swc/jest', around('@swc/jest'), jestWith('babel')],
  ['Istanbul around ts-jest', around(tsJest('es2022')), jestWith('babel')],
  [
    'Istanbul around ts-jest, for ES2015 and with no source map asked for',
    around(tsJest('es2015', { sourceMap: false })),
    jestWith('babel'),
  ],
  ['V8 under babel-jest', JEST_SET_UPS.babel(), jestWith('v8')],
  ['V8 under the SWC transform', JEST_SET_UPS.swc(), jestWith('v8')],
  ['V8 around @swc/jest', around('@swc/jest'), jestWith('v8')],
  ['V8 around ts-jest', around(tsJest('es2022')), jestWith('v8')],
  ['Istanbul under Vitest', VITEST, vitestWith('istanbul')],
  ['V8 under Vitest', VITEST, vitestWith('v8')],
])('%s counts the same with and without guards', (_, files, run) => {
  const [plain, guarded] = summaries(files, run);
  expect(plain.total.branches.total).toBeGreaterThan(10);
  expect(guarded).toEqual(plain);
});
