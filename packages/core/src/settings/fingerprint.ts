import { IS_SWITCHED_OFF } from '@indirections/runtime/for-all';
import { createHash, loadLater, shippedFile } from '@indirections/runtime/for-node';
import { readJsonFile } from './json-file';

/** A hash of this package's sources, since builds from git may share a version. */
declare const BUILD_ID: string;

let installedVersion: string | undefined;

export const swcVersion = (): string =>
  loadLater<{ version: string }>('@swc/core/package.json').version;

/** Changes when the installed package, `INDIRECTIONS=off` or any of `parts` does. For cache keys. */
export function fingerprint(...parts: unknown[]): string {
  installedVersion ??= (readJsonFile(shippedFile('../package.json')) as { version: string })
    .version;
  return createHash('sha1')
    .update(JSON.stringify([BUILD_ID, installedVersion, IS_SWITCHED_OFF, parts]))
    .digest('hex');
}
