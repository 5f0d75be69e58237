const shared = { transformIgnorePatterns: ['/node_modules/', '/dist/'] };
const SOURCES = '\\.[cm]?[jt]sx?$';

// test/in-jest uses the product as users do, once on each engine.
const inJest = { ...shared, rootDir: 'test/in-jest' };
const babel = {
  plugins: ['indirections/babel'],
  presets: [['@babel/preset-env', { targets: { node: '20' } }], '@babel/preset-typescript'],
};

export default {
  testTimeout: 240_000,
  projects: [
    { ...inJest, displayName: 'swc', preset: 'indirections' },
    {
      ...inJest,
      displayName: 'babel',
      transform: { [SOURCES]: ['babel-jest', babel] },
      setupFilesAfterEnv: ['indirections/jest-setup'],
    },
    {
      ...shared,
      displayName: 'tools',
      testMatch: ['<rootDir>/test/{transform,hosts,package,cli}/*.test.js'],
      modulePathIgnorePatterns: ['<rootDir>/examples'],
      transform: { [SOURCES]: '@swc/jest' },
    },
  ],
};
