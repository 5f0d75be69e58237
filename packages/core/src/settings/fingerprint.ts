import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { readJsonFile } from './json-file';

/** A hash of this package's sources, since builds from git may share a version. */
declare const BUILD_ID: string;

/** A file of the installed package, from its `dist` folder. */
export const shippedFile = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

let installedVersion: string | undefined;

/** Changes when the installed package or any of `parts` does. For cache keys. */
export function fingerprint(...parts: unknown[]): string {
  installedVersion ??= (readJsonFile(shippedFile('../package.json')) as { version: string })
    .version;
  return createHash('sha1')
    .update(JSON.stringify([BUILD_ID, installedVersion, parts]))
    .digest('hex');
}
