// On Node 20, what a required ES module imports passes no hook: Node reads it straight from the disk.
import { callSites } from '@indirections/runtime/for-all';
import {
  closeSync,
  fileURLToPath,
  join,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  sharedFs,
  tmpdir,
  writeFileSync,
} from '@indirections/runtime/for-node';
import { guardForNode, isSelected } from './compile';
import { hasModuleSyntax, isEsModule } from './formats';
import { ESM_READER, REQUIRED_IMPORTS_MISS_HOOKS } from './private';
import { isPutOff, noteRequired } from './put-off';

export const importsPastHooks = (source: string, format: unknown): boolean =>
  REQUIRED_IMPORTS_MISS_HOOKS &&
  (format === 'module' || (format === undefined && hasModuleSyntax(source)));

/** The frame between is that of `readFileSync`. */
const isReadByNode = (open: typeof openSync): boolean =>
  callSites(open)[1]?.getFileName() === ESM_READER;

/** With guards. Undefined where Node is to read the file itself. */
function guardedModuleAt(url: URL): string | undefined {
  const filename = fileURLToPath(url);
  const source = readFileSync(filename, 'utf8');
  noteRequired(source, 'module');
  // CommonJS goes on to `require`, and gets its guards there.
  const isModule = isEsModule(filename) || hasModuleSyntax(source);
  return isModule && isSelected(filename) ? guardForNode(source, filename) : undefined;
}

/** While `load` runs, Node opens a copy with guards in place of each ES module. */
export function withGuardedImports<Result>(load: () => Result): Result {
  const { openSync: theirs } = sharedFs;
  let folder: string | undefined;
  let copies = 0;
  let isLoading = true;
  const open: typeof openSync = (path, ...rest) => {
    // First, so that a spy sees the call that Node made, and no other.
    const descriptor = theirs(path, ...rest);
    const isFile = isLoading && path instanceof URL && path.protocol === 'file:';
    const isWanted =
      isFile && (isPutOff() || isSelected(fileURLToPath(path))) && isReadByNode(open);
    const guarded = isWanted ? guardedModuleAt(path) : undefined;
    if (guarded === undefined) return descriptor;
    closeSync(descriptor);
    folder ??= mkdtempSync(join(tmpdir(), 'indirections-'));
    const copy = join(folder, String(copies++));
    writeFileSync(copy, guarded);
    return openSync(copy, ...rest);
  };
  Reflect.set(sharedFs, 'openSync', open);
  try {
    return load();
  } finally {
    // A module may have put a spy around `open` meanwhile, which keeps it in use.
    isLoading = false;
    if (sharedFs.openSync === open) sharedFs.openSync = theirs;
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
