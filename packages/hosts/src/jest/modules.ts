// Finds the modules that a Jest config names, as Jest does.
import { attempt } from '@indirections/runtime/for-all';
import { join, resolve, resolveFrom } from '@indirections/runtime/for-node';

const findFrom = (file: string | undefined, name: string): string | undefined =>
  file === undefined ? undefined : attempt(() => resolveFrom(file, name));

export const withRootDir = (path: string, rootDir: string): string =>
  path.startsWith('<rootDir>') ? resolve(rootDir, `./${path.slice('<rootDir>'.length)}`) : path;

/** Jest's own dependencies, babel-jest among them, may be out of the project's reach, as under pnpm. */
export function resolveForJest(name: string, rootDir: string): string | undefined {
  const request = withRootDir(name, rootDir);
  const inProject = join(rootDir, 'package.json');
  const own = findFrom(inProject, request);
  if (own !== undefined) return own;
  const inJest = ['jest', 'jest-cli', 'jest-config'].reduce(
    (from: string | undefined, next) => findFrom(from, next) ?? from,
    findFrom(inProject, 'jest') ?? process.argv[1],
  );
  return (
    findFrom(inJest, request) ??
    // Plug'n'Play lets a package reach only what it declares, and jest-config lacks @jest/transform.
    findFrom(findFrom(inJest, 'jest-runner'), request)
  );
}

/** What a module exports, less the `default` around it. */
export function unwrapDefault<Value>(exported: unknown): Value {
  const {
    __esModule,
    default: inner,
    [Symbol.toStringTag]: tag,
  } = Object(exported) as Record<PropertyKey, unknown>;
  return ((__esModule || tag === 'Module') && inner ? inner : exported) as Value;
}
