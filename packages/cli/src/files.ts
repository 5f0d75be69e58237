import { IndirectionsError, quote } from '@indirections/runtime/for-all';
import { join, readdirSync, realpathSync, statSync } from '@indirections/runtime/for-node';

export function expectFolder(path: string): void {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return;
  throw new IndirectionsError(`${quote(path)} is not a folder. Check the path.`);
}

/** The files under `folder`, in order. Links are followed, each folder once. */
export function filesUnder(
  folder: string,
  skips: (folder: string) => boolean,
  seen = new Set<string>(),
): string[] {
  const real = realpathSync(folder);
  if (seen.has(real)) return [];
  seen.add(real);
  return readdirSync(folder)
    .sort()
    .flatMap((name) => {
      const path = join(folder, name);
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory()) return skips(path) ? [] : filesUnder(path, skips, seen);
      return stats?.isFile() ? [path] : [];
    });
}
