// Lets `require` find TypeScript and JSX, but only where Node finds no file.
import { attempt } from '@indirections/runtime/for-all';
import { withoutSpies } from '@indirections/runtime/for-node';
import { noteRequire } from './compile';
import { NEEDS_COMPILING } from './formats';
import { hasOtherLoader } from './other-loaders';
import type { CommonJsLoader } from './private';
import { typeScriptCandidates } from './resolve';

const EXTENSIONS = ['.ts', '.tsx', '.cts', '.mts', '.jsx'];

/**
 * Node tries each key of `require.extensions`, and ahead of a folder's index. Other tools read the
 * keys too, to learn whether a loader is there. So ours are listed only during this second try.
 */
function withMoreExtensions<Found>(
  { _extensions: listed }: CommonJsLoader,
  find: () => Found,
): Found {
  const added = EXTENSIONS.filter((extension) => !(extension in listed));
  for (const extension of added) listed[extension] = listed['.js']!;
  try {
    return find();
  } finally {
    for (const extension of added) delete listed[extension];
  }
}

export function hookResolving(loader: CommonJsLoader): void {
  const { _resolveFilename: resolveFilename } = loader;
  loader._resolveFilename = function (request, parent, ...rest) {
    const from = parent?.filename ?? '';
    const resolve = (name: string): string =>
      noteRequire(from, resolveFilename.call(this, name, parent, ...rest));
    try {
      return resolve(request);
    } catch (error) {
      const isOurs = NEEDS_COMPILING.test(from) && !hasOtherLoader(from);
      for (const name of [request, ...(isOurs ? typeScriptCandidates(request) : [])]) {
        const found = attempt(() =>
          withoutSpies(() => withMoreExtensions(loader, () => resolve(name))),
        );
        if (found !== undefined) return found;
      }
      throw error;
    }
  };
}
