// Keeps compiled text between runs, for the hosts that have no cache of their own.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fingerprint, type Settings } from '@indirections/core';
import { attempt } from '@indirections/runtime/reflect';
import { version as swcVersion } from '@swc/core';

/** `name` has one entry, which bounds the cache. `inputs` are all else that the value depends on. */
export type Cache = <Value>(name: string, inputs: string[], make: () => Value) => Value;

export const NO_CACHE: Cache = (_name, _inputs, make) => make();

const hashOf = (parts: string[]): string =>
  parts
    .reduce((hash, part) => hash.update(`${part.length}:`).update(part), createHash('sha1'))
    .digest('hex');

function packagesFolder(folder: string): string | undefined {
  if (existsSync(join(folder, 'node_modules'))) return join(folder, 'node_modules');
  return dirname(folder) === folder ? undefined : packagesFolder(dirname(folder));
}

/** Whole or not at all, since other processes read it meanwhile. A cache that cannot be written is no fault. */
function store(file: string, text: string): void {
  const partial = `${file}.${randomUUID()}`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(partial, text);
    renameSync(partial, file);
  } catch {
    attempt(() => rmSync(partial, { force: true }));
  }
}

export function diskCache(settings: Settings, ...more: unknown[]): Cache {
  const packages = packagesFolder(settings.root);
  if (!packages || !settings.enabled) return NO_CACHE;
  const common = fingerprint(swcVersion, settings, more);
  return <Value>(name: string, inputs: string[], make: () => Value): Value => {
    const file = join(packages, '.cache/indirections', hashOf([settings.root, name]));
    const key = hashOf([common, ...inputs]);
    const found = attempt(
      () => JSON.parse(readFileSync(file, 'utf8')) as { key: string; value: Value },
    );
    if (found?.key === key) return found.value;
    const value = make();
    store(file, JSON.stringify({ key, value }));
    return value;
  };
}
