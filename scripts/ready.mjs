// Installs and builds what is missing or stale, so that each npm script works on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { sourceHash } from './source-hash.mjs';

const run = (command) => execSync(command, { stdio: 'inherit' });

function isBuilt() {
  const hash = sourceHash();
  const files = existsSync('dist') ? readdirSync('dist') : [];
  return files.some((file) => readFileSync(`dist/${file}`, 'utf8').includes(hash));
}

if (!existsSync('node_modules/.package-lock.json')) run('npm ci --include=dev');
if (!isBuilt()) run('npm run build');
// The tests and the examples use the package by its name, as users do.
if (!existsSync('node_modules/indirections')) {
  symlinkSync(process.cwd(), 'node_modules/indirections', 'junction');
}
