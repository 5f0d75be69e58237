// Only `*` and `**` are special. A glob library would also read the brackets and
// parentheses of paths such as `app/(shop)/[id]/page.tsx`.

export interface Selector {
  path: string;
  /** Absent where the selector is a path alone. */
  name?: string;
  matchesPath: (path: string) => boolean;
  matchesName: (name: string) => boolean;
}

export const escapeRegExp = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

function compile(pattern: string, wildcards: Record<string, string>, tail = ''): RegExp {
  const body = pattern.replace(/\*\*\/|\*+|[^*]+/g, (part) =>
    part.startsWith('*') ? (wildcards[part] ?? '.*') : escapeRegExp(part),
  );
  return new RegExp(`^${body}${tail}$`, 's');
}

/** A path may have a colon, as in `tasks/db:seed.js`, and so may a name, as in `handlers.user:created`. */
function colonIn(id: string): number {
  const pathEnd = /\.(?:[cm]?[jt]sx?|vue|svelte)(?=:|$)|\*(?=:)|\/\*\*$/.exec(id);
  if (!pathEnd) return id.indexOf(':');
  const end = pathEnd.index + pathEnd[0].length;
  return end < id.length ? end : -1;
}

/** Paths are normalised, since macOS and some editors write an accent as a character of its own. */
export function splitId(id: string): { path: string; name?: string } {
  const colon = colonIn(id);
  const path = (colon < 0 ? id : id.slice(0, colon))
    .normalize()
    .replaceAll('\\', '/')
    .replace(/^(\.\/)+|\/$/g, '');
  return colon < 0 ? { path } : { path, name: id.slice(colon + 1) };
}

export function parseSelector(text: string): Selector {
  const { path, name } = splitId(text);
  // A path without wildcards may be a folder, and stands for all that is in it.
  const below = path.includes('*') ? '' : '(?:/.*)?';
  const paths = compile(path === '.' ? '**' : path, { '**/': '(?:.*/)?', '*': '[^/]*' }, below);
  const names =
    name === undefined || name === '*'
      ? undefined
      : compile(name.normalize(), { '*': '(?:\\[[^\\]]*\\]|[^.[])*' });
  return {
    path,
    name,
    matchesPath: (candidate) => paths.test(candidate),
    matchesName: (candidate) => names?.test(candidate.normalize()) ?? true,
  };
}

export const isOutside = (relative: string): boolean => /^(?:\.\.\/|\/|[a-z]:)/i.test(relative);

/** Left out, unless an `include` selector that matches the file has the same mark in it. */
export const LEFT_OUT: ((path: string) => boolean)[] = [
  (path) => /(?:^|\/)node_modules(?:\/|$)/.test(path),
  (path) => /(?:^|\/)__mocks__(?:\/|$)/.test(path),
  (path) =>
    /(?:^|\/)__tests__(?:\/|$)|(?:^|[./])(?:(?:test|spec)(?:-d)?|e2e-spec)\.(?:[cm]?[jt]sx?|\*)$/.test(
      path,
    ),
  (path) => isOutside(path) || path === '..',
];

/** Whether a selector that matches `path` takes it in, though it has `marks`. Its whole path always does. */
export const namesDespite = (selector: Selector, path: string, marks: typeof LEFT_OUT): boolean =>
  selector.path === path || marks.every((hasMark) => hasMark(selector.path));

export function isLeftOut(path: string, include = ['**']): boolean {
  const marks = LEFT_OUT.filter((hasMark) => hasMark(path));
  return !include
    .map(parseSelector)
    .some((each) => each.matchesPath(path) && namesDespite(each, path, marks));
}

/** The package that a file is in, if it is in one. */
export const packageOfFile = (file: string | undefined): string | undefined =>
  file && /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file.replaceAll('\\', '/'))?.[1];
