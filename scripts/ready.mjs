// Installs and builds what is missing or stale, so that each npm script works on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { sourceHash } from './source-hash.mjs';

// To stderr, since `npm pack` runs this and its own output may be read by a program.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

function isBuilt() {
  const hash = sourceHash();
  const files = existsSync('dist') ? readdirSync('dist') : [];
  return files.some((file) => readFileSync(`dist/${file}`, 'utf8').includes(hash));
}

if (!existsSync('node_modules/tsdown')) run('npm ci --include=dev --ignore-scripts');
try {
  if (!isBuilt()) run('npm run build');
} catch (error) {
  // Half a build must not pass for a whole one next time.
  rmSync('dist', { recursive: true, force: true });
  throw error;
}
// The tests and the examples use the package by its name, as users do.
if (!existsSync('node_modules/indirections')) {
  symlinkSync(process.cwd(), 'node_modules/indirections', 'junction');
}
