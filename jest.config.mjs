const shared = { transformIgnorePatterns: ['/node_modules/', '/dist/'] };
const SOURCES = '\\.[cm]?[jt]sx?$';

const babel = {
  plugins: ['indirections/babel'],
  presets: [['@babel/preset-env', { targets: { node: '20' } }], '@babel/preset-typescript'],
};

/** A folder `test/api` uses the product as users do, once on each engine. */
const onEachEngine = (rootDir) => [
  { ...shared, rootDir, displayName: 'swc', preset: 'indirections' },
  {
    ...shared,
    rootDir,
    displayName: 'babel',
    transform: { [SOURCES]: ['babel-jest', babel] },
    setupFilesAfterEnv: ['indirections/jest-setup'],
  },
];

const withoutGuards = (displayName, patterns) => ({
  ...shared,
  displayName,
  testMatch: patterns.map((pattern) => `<rootDir>/${pattern}.test.js`),
  modulePathIgnorePatterns: ['<rootDir>/examples'],
  transform: { [SOURCES]: '@swc/jest' },
});

export default {
  testTimeout: 240_000,
  maxWorkers: '100%',
  // No handle is left open, but a worker that holds three compilers needs more than Jest's half second to free its heap.
  workerGracefulExitTimeout: 5000,
  globalSetup: './scripts/rebuild.cjs',
  watchPathIgnorePatterns: ['<rootDir>/dist'],
  projects: [
    ...['packages/runtime/test/api', 'packages/logs/test/api'].flatMap(onEachEngine),
    withoutGuards('quick', ['packages/{core,runtime,logs,project}/test/!(generated-*)']),
    // These start a runner, a bundler or npm for each test, or compile many generated programs.
    withoutGuards('hosts', [
      'packages/{hosts,cli,replay,remote}/**/test/*',
      'packages/{core,runtime}/test/generated-*',
      'test/*',
      'test/package/*',
    ]),
  ],
};
