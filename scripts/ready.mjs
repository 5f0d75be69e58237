// Installs and builds what is missing or stale, so that each npm script works on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { sourceHash } from './source-hash.mjs';

const run = (command) => execSync(command, { stdio: 'inherit' });

function isBuilt() {
  const hash = sourceHash();
  const files = existsSync('dist') ? readdirSync('dist') : [];
  return files.some((file) => readFileSync(`dist/${file}`, 'utf8').includes(hash));
}

if (!existsSync('node_modules/.package-lock.json')) run('npm ci --include=dev');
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
