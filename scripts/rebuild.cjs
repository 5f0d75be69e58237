// Jest runs this ahead of each run, in watch mode too. The tests use the build.
const { execFileSync } = require('node:child_process');

module.exports = () =>
  void execFileSync(process.execPath, ['scripts/ready.mjs'], { stdio: 'inherit' });
