const shared = { transformIgnorePatterns: ['/node_modules/', '/dist/'] };
const SOURCES = '\\.[cm]?[jt]sx?$';

// test/in-jest uses the product as users do, once on each engine.
const inJest = { ...shared, rootDir: 'test/in-jest' };
const babel = {
  plugins: ['indirections/babel'],
  presets: [['@babel/preset-env', { targets: { node: '20' } }], '@babel/preset-typescript'],
};

const outside = (displayName, patterns) => ({
  ...shared,
  displayName,
  testMatch: patterns.map((folder) => `<rootDir>/${folder}/*.test.js`),
  modulePathIgnorePatterns: ['<rootDir>/examples'],
  transform: { [SOURCES]: '@swc/jest' },
});

export default {
  testTimeout: 240_000,
  maxWorkers: '100%',
  globalSetup: './scripts/rebuild.cjs',
  watchPathIgnorePatterns: ['<rootDir>/dist'],
  projects: [
    { ...inJest, displayName: 'swc', preset: 'indirections' },
    {
      ...inJest,
      displayName: 'babel',
      transform: { [SOURCES]: ['babel-jest', babel] },
      setupFilesAfterEnv: ['indirections/jest-setup'],
    },
    outside('transform', ['test/transform', 'packages/{core,runtime,replay,logs,project}/test']),
    // The slow ones, which start a runner or npm for each test.
    outside('hosts', ['test/{hosts,package,limits}', 'packages/{hosts,cli,remote}/**/test']),
  ],
};
