// Keeps compiled text between runs, for the hosts that have no cache of their own.
import { fingerprint, swcVersion, type Settings } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import {
  createHash,
  dirname,
  existsSync,
  join,
  mkdirSync,
  randomUUID,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from '@indirections/runtime/for-node';

/** `name` has one entry, which bounds the cache. `inputs` are all else that the value depends on. */
export type Cache = <Value>(name: string, inputs: string[], make: () => Value) => Value;

export const NO_CACHE: Cache = (_name, _inputs, make) => make();

const hashOf = (parts: string[]): string =>
  parts
    .reduce((hash, part) => hash.update(`${part.length}:`).update(part), createHash('sha1'))
    .digest('hex');

/** The one that has this package. A nearer one may be a test's fixture, which must stay as it is. */
function packagesFolder(folder: string): string | undefined {
  if (existsSync(join(folder, 'node_modules/indirections'))) return join(folder, 'node_modules');
  return dirname(folder) === folder ? undefined : packagesFolder(dirname(folder));
}

/** Whole or not at all, since other processes read it meanwhile. A cache that cannot be written is no fault. */
export function writeWhole(file: string, text: string): void {
  const partial = `${file}.${randomUUID()}`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(partial, text);
    renameSync(partial, file);
  } catch {
    attempt(() => rmSync(partial, { force: true }));
  }
}

/** Undefined where the project has nowhere to keep one. */
function cacheFolder({ root, enabled }: Settings): string | undefined {
  const packages = enabled ? packagesFolder(root) : undefined;
  return packages && join(packages, '.cache/indirections');
}

/** An entry is a hash, and then JSON. The hash is of its inputs and that JSON, so a damaged one is a miss. */
export function diskCache(settings: Settings, ...more: unknown[]): Cache {
  const folder = cacheFolder(settings);
  if (!folder) return NO_CACHE;
  let common: string | undefined;
  return <Value>(name: string, inputs: string[], make: () => Value): Value => {
    common ??= fingerprint(swcVersion(), settings, more);
    const file = join(folder, hashOf([settings.root, name]));
    const key = hashOf([common, ...inputs]);
    const found = attempt(() => readFileSync(file, 'utf8')) ?? '';
    const kept = found.slice(key.length);
    if (found.startsWith(hashOf([key, kept]))) return (JSON.parse(kept) as { value: Value }).value;
    const value = make();
    const json = JSON.stringify({ value });
    writeWhole(file, hashOf([key, json]) + json);
    return value;
  };
}
