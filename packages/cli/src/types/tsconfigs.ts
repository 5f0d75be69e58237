// Has the project's tsconfig take in the declaration file.
import { readJsonFile, readTsconfig, relativeRoot } from '@indirections/core';
import { createFilesMatcher } from 'get-tsconfig';
import type { Changes } from '@indirections/project';
import { dirname, join, resolve } from '@indirections/runtime/for-node';

function takesIn(path: string, file: string): boolean {
  const config = readTsconfig(path);
  const slashed = (text: string): string => text.replaceAll('\\', '/');
  // The matcher reads a list of files alone as if everything were included besides.
  const complete = config?.files && !config.include ? { ...config, include: [] } : config;
  return (
    !!complete &&
    createFilesMatcher({ path: slashed(path), config: complete })(slashed(file)) !== undefined
  );
}

/** Changes the root's tsconfig.json, or those beside it that it refers to, where they have `sources` but not `out`. */
export function includeInTsconfigs(
  root: string,
  out: string,
  sources: string[],
  changes: Changes,
): void {
  const main = join(root, 'tsconfig.json');
  const referred = (readTsconfig(main)?.references ?? []).map(({ path }) => resolve(root, path));
  for (const path of [
    main,
    ...referred.filter((other) => dirname(other) === root && other.endsWith('.json')),
  ]) {
    const own = readJsonFile(path) as { include?: string[]; files?: string[] } | undefined;
    const code = sources.filter((file) => !/\.config\./.test(file));
    if (
      !own ||
      takesIn(path, out) ||
      ((path !== main || referred.length > 0) && !code.some((file) => takesIn(path, file)))
    )
      continue;
    const name = relativeRoot(root, out);
    const key = own.include ? 'include' : 'files';
    const { files = [], include } = readTsconfig(path)!;
    if (own[key]) changes.setJson(path, [key, own[key].length], name, true);
    else if (include || files.length > 0) changes.setJson(path, [key], [...files, name]);
  }
}
