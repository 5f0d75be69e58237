// Whether a value is what `require` returns for a package. A test may hold that though no file with guards imports it whole.
import { hub } from '../support/meeting';
import { nodeModule, unspiedNode } from '../support/platform';
import { attempt } from '../support/reflect';
import { packageOfFile } from '../support/selectors';

type Loader = typeof import('node:module');

function exportsByFile(loader: Loader): Map<string, unknown> {
  const { cache } = loader.createRequire(unspiedNode()!.path.resolve('package.json'));
  const entries = Object.entries(cache).map(([file, module]) => [file, module?.exports] as const);
  return new Map(entries);
}

/** The package whose main file exports one of `values`. */
export function packageExporting(values: unknown[]): string | undefined {
  const loader = nodeModule('module') as Loader | undefined;
  if (!loader) return undefined;
  return unspiedNode()!.withoutSpies(() => {
    for (const [file, exported] of hub.runner?.packageExports?.() ?? exportsByFile(loader)) {
      const name = values.includes(exported) ? packageOfFile(file) : undefined;
      if (name && attempt(() => loader.createRequire(file).resolve(name)) === file) return name;
    }
    return undefined;
  });
}
