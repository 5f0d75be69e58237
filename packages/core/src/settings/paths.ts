import { attempt, isOutside } from '@indirections/runtime/for-all';
import { path, posix, realPathOf, win32 } from '@indirections/runtime/for-node';

const styleOf = (...paths: string[]): typeof posix =>
  paths.some((text) => /^(?:[a-z]:[\\/]|\\\\)/i.test(text)) ? win32 : path;

const withSlashes = (text: string): string => text.replaceAll('\\', '/');

/** An absolute path with forward slashes. */
export const resolvePath = (from: string, to: string): string =>
  withSlashes(styleOf(from, to).resolve(withSlashes(from), withSlashes(to)));

/** As an option is written: with forward slashes, and never empty. */
export const relativeRoot = (from: string, root: string): string =>
  withSlashes(path.relative(from, root)) || '.';

/** Follows links as far as the path exists. */
function realPath(file: string): string {
  const real = attempt(() => realPathOf(file));
  if (real !== undefined) return withSlashes(real);
  const folder = posix.dirname(file);
  return folder === '.' || folder === file
    ? file
    : posix.join(realPath(folder), posix.basename(file));
}

const realRoots = new Map<string, string>();

export function realRoot(root: string): string {
  if (!realRoots.has(root)) realRoots.set(root, realPath(root));
  return realRoots.get(root)!;
}

/** The path part of the ids in `filename`. */
export function idPath(root: string, filename: string): string {
  const file = resolvePath(root, filename);
  const relative = (from: string, to: string): string =>
    withSlashes(styleOf(from).relative(from, to));
  const [real, written] = [relative(realRoot(root), realPath(file)), relative(root, file)];
  const chosen = isOutside(real) && !isOutside(written) ? written : real;
  // A package has one name, wherever the package manager put it.
  return chosen.replace(/^.*\/(?=node_modules\/)/s, '').normalize();
}
