// Whether a value is what `require` returns for a package. A test may hold that though no file with guards imports it whole.
import { hub } from '../support/meeting';
import { nodeModule, unspiedNode } from '../support/platform';
import { attempt, isObject } from '../support/reflect';
import { packageOfFile } from '../support/selectors';

type Loader = typeof import('node:module');

function exportsByFile(loader: Loader): Map<string, unknown> {
  const { cache } = loader.createRequire(unspiedNode()!.path.resolve('package.json'));
  const entries = Object.entries(cache).map(([file, module]) => [file, module?.exports] as const);
  return new Map(entries);
}

/** The loaded packages whose main file's exports pass `isWanted`. */
function packagesWhere(isWanted: (exported: unknown) => boolean): string[] {
  const loader = nodeModule('module') as Loader | undefined;
  if (!loader) return [];
  return unspiedNode()!.withoutSpies(() =>
    [...(hub.runner?.packageExports?.() ?? exportsByFile(loader))].flatMap(([file, exported]) => {
      const name = attempt(() => isWanted(exported)) ? packageOfFile(file) : undefined;
      return name && attempt(() => loader.createRequire(file).resolve(name)) === file ? name : [];
    }),
  );
}

/** The package whose main file exports one of `values`. */
export const packageExporting = (values: unknown[]): string | undefined =>
  packagesWhere((exported) => values.includes(exported))[0];

/** Those of `candidates` whose every export is also one of `exports`, as after `export *`. */
export function packagesPassedOnBy(exports: object, candidates: Set<unknown>): string[] {
  const names = new Set([...Object.keys(exports), 'default']);
  const isPassedOn = (exported: unknown): boolean => {
    const keys = isObject(exported) ? Object.keys(exported) : [];
    return keys.some((key) => key !== 'default') && keys.every((key) => names.has(key));
  };
  return packagesWhere(isPassedOn).filter((name) => candidates.has(name));
}
