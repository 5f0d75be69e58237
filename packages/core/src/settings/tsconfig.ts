import { attempt } from '@indirections/runtime/for-all';
import { existsSync, loadLater, withoutSpies } from '@indirections/runtime/for-node';
import type { TsConfigJson } from 'get-tsconfig';
import { readJsonFile } from './json-file';

/** With all that it extends. Where a base is missing, as before an install, the file's own settings count. */
export function readTsconfig(file: string): TsConfigJson | undefined {
  if (!existsSync(file)) return undefined;
  const { parseTsconfig } = loadLater<typeof import('get-tsconfig')>('get-tsconfig');
  const resolved = attempt(() => withoutSpies(() => parseTsconfig(file)));
  // get-tsconfig takes a file in UTF-16 for an empty one.
  const own = attempt(() => readJsonFile(file) as TsConfigJson | undefined);
  const merged = {
    ...own,
    ...resolved,
    compilerOptions: { ...own?.compilerOptions, ...resolved?.compilerOptions },
  };
  delete merged.extends;
  return merged;
}
