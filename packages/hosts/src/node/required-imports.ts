// On Node 20, what a required ES module imports passes no hook: Node reads it straight from the disk.
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadLater } from '@indirections/core';
import { callSites } from '@indirections/runtime/for-all';
import { guardForNode, isSelected } from './compile';
import { hasModuleSyntax, isEsModule } from './formats';
import { ESM_READER, REQUIRED_IMPORTS_MISS_HOOKS } from './private';
import { isPutOff, noteRequired } from './put-off';

export const importsPastHooks = (source: string, format: unknown): boolean =>
  REQUIRED_IMPORTS_MISS_HOOKS &&
  (format === 'module' || (format === undefined && hasModuleSyntax(source)));

/** The frame between is that of `readFileSync`. */
const isReadByNode = (open: typeof fs.openSync): boolean =>
  callSites(open)[1]?.getFileName() === ESM_READER;

/** While `load` runs, Node opens a copy with guards in place of each ES module. */
export function withGuardedImports<Result>(load: () => Result): Result {
  const { openSync, readFileSync, writeFileSync } = fs;
  let folder: string | undefined;
  let copies = 0;
  const open: typeof openSync = (path, ...rest) => {
    const filename = path instanceof URL && path.protocol === 'file:' && fileURLToPath(path);
    if (!filename || !(isPutOff() || isSelected(filename)) || !isReadByNode(open))
      return openSync(path, ...rest);
    const source = readFileSync(filename, 'utf8');
    noteRequired(source, 'module');
    if (!isSelected(filename)) return openSync(path, ...rest);
    // CommonJS goes on to `require`, and gets its guards there.
    if (!isEsModule(filename) && !hasModuleSyntax(source)) return openSync(path, ...rest);
    folder ??= fs.mkdtempSync(
      join(loadLater<typeof import('node:os')>('node:os').tmpdir(), 'indirections-'),
    );
    const copy = join(folder, String(copies++));
    writeFileSync(copy, guardForNode(source, filename));
    return openSync(copy, ...rest);
  };
  fs.openSync = open;
  try {
    return load();
  } finally {
    if (fs.openSync === open) fs.openSync = openSync;
    if (folder) fs.rmSync(folder, { recursive: true, force: true });
  }
}
