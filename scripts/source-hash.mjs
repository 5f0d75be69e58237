import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { ENTRIES } from './entries.mjs';

/** Changes when anything that goes into the build does. */
export function sourceHash() {
  const sources = readdirSync('packages', { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => `packages/${file}`);
  const hash = createHash('sha1').update(JSON.stringify(ENTRIES));
  for (const file of ['package.json', 'tsdown.config.mjs', ...sources.sort()]) {
    hash.update(readFileSync(file));
  }
  return hash.digest('hex');
}
