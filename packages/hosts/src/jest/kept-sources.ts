// Jest reads each module again for each test file, though it has the compiled text already. It asks
// its map of files first, and so is answered from there while a file is unchanged.
import { attempt } from '@indirections/runtime/for-all';
import { statSync } from '@indirections/runtime/for-node';

/** Jest's transformer holds on to these texts anyway. */
const kept = new Map<string, { stamp: string; text: string }>();

function stampOf(file: string): string | undefined {
  const stats = attempt(() => statSync(file, { bigint: true }));
  // A second change within one tick of the file system's clock would not show.
  const isSettled = stats && Date.now() - Number(stats.ctimeMs) > 2000;
  return isSettled ? `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}` : undefined;
}

/** `files` is one test file's own map. */
export function keepSources(files: Map<string, string>): void {
  const [get, set] = [files.get.bind(files), files.set.bind(files)];
  /** From before Jest has read each. */
  const stamps = new Map<string, string | undefined>();
  files.get = (file) => {
    if (files.has(file)) return get(file);
    const [found, stamp] = [kept.get(file), stampOf(file)];
    if (found && found.stamp === stamp) return set(file, found.text).get(file);
    stamps.set(file, stamp);
    return undefined;
  };
  files.set = (file, text) => {
    const stamp = stamps.get(file);
    if (stamps.delete(file) && stamp !== undefined) kept.set(file, { stamp, text });
    return set(file, text);
  };
}
